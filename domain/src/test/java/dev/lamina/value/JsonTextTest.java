package dev.lamina.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTextTest {
    private static final Value SAMPLE =
            ObjectValue.of("a\n", List.of(12345678.9, "\t\u001f\u0085\ud800", Map.of()), "b", null);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.5",
                "12345678.9",
                "-12345678.9",
                "0.001",
                "0.000001",
                "0.0000012",
                "1e-7",
                "-1.5e-7",
                "5e-324",
                "1e+21",
                "1e+23",
                "100000000000000000000",
                "123456789012345680000",
                "1.7976931348623157e+308",
                "0.30000000000000004"
            })
    void aNumberIsSpelledAsInJavaScript(String text) {
        assertThat(Value.of(Double.parseDouble(text))).hasToString(text);
    }

    @Test
    void eachNumberReadsBackAsItself() {
        new Random(1)
                .longs(20_000)
                .mapToDouble(Double::longBitsToDouble)
                .filter(Double::isFinite)
                .mapToObj(Value::of)
                .forEach(number -> assertThat(Numbers.parse(number.toString())).contains(number));
    }

    @Test
    void escapesAreThoseOfJavaScript() {
        assertThat(JsonText.STANDARD.of(SAMPLE))
                .isEqualTo("{\"a\\n\":[12345678.9,\"\\t\\u001f\u0085\\ud800\",{}],\"b\":null}");
        assertThat(SAMPLE).hasToString("{\"a\\n\":[12345678.9,\"\\t\\u001f\\u0085\\ud800\",{}],\"b\":null}");
    }

    @Test
    void digestsKeepTheSpellingOfTheFirstRelease() {
        assertThat(JsonText.DIGESTED.of(SAMPLE))
                .isEqualTo("{\"a\\u000a\":[1.23456789E7,\"\\u0009\\u001f\\u0085\\ud800\",{}],\"b\":null}");
    }
}
