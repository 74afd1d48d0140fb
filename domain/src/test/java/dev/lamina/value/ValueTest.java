package dev.lamina.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValueTest {
    @ParameterizedTest
    @CsvSource({
        "2.0, 2",
        "-0.0, 0",
        "1e3, 1000",
        "9007199254740993, 9007199254740993",
        "9007199254740993.0, 9007199254740993",
        "9.223372036854775807e18, 9223372036854775807",
        "-9223372036854775808, -9223372036854775808"
    })
    void aWholeNumberIsAnExactInteger(String text, long value) {
        assertThat(Numbers.parse(text)).contains(Value.of(value));
    }

    @ParameterizedTest
    @ValueSource(strings = {"9223372036854775808", "-9223372036854775809", "1e19", "0.5"})
    void anyOtherNumberIsADouble(String text) {
        assertThat(Numbers.parse(text)).containsInstanceOf(DoubleValue.class);
    }

    @Test
    void aNumberPastADoubleIsNone() {
        assertThat(Numbers.parse("1e999")).isEmpty();
        assertThatThrownBy(() -> Value.from(Double.NaN)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void valuesHaveOneTotalOrder() {
        List<Value> ascending = Value.from(Arrays.asList(
                        null,
                        false,
                        true,
                        -1e19,
                        Long.MIN_VALUE,
                        -0.5,
                        0,
                        0.5,
                        1,
                        Long.MAX_VALUE,
                        1e19,
                        "",
                        Instant.EPOCH,
                        "Z",
                        "a",
                        "\uffff",
                        "😀",
                        List.of(),
                        List.of(1),
                        List.of(1, 0),
                        Map.of(),
                        Map.of("a", 1)))
                .asList();

        for (int i = 0; i < ascending.size(); i++) {
            for (int j = 0; j < ascending.size(); j++) {
                assertThat(Integer.signum(ValueOrder.compare(ascending.get(i), ascending.get(j))))
                        .as(i + " against " + j)
                        .isEqualTo(Integer.compare(i, j));
            }
        }
    }

    @Test
    void objectsAreEqualInAnyOrderAndNullIsNotAbsent() {
        assertThat(ObjectValue.of("a", 1, "b", null))
                .isEqualTo(ObjectValue.of("b", null, "a", 1.0))
                .isNotEqualTo(ObjectValue.of("a", 1));
    }

    @Test
    void anInstantHasOneText() {
        TimeValue time = Value.of(Instant.parse("0001-02-03T04:05:06.000999Z"));

        assertThat(time.text()).isEqualTo("0001-02-03T04:05:06.000Z");
        assertThat(TimeValue.fromText(time.text())).contains(time);
        assertThat(TimeValue.fromText("2023-02-29T00:00:00.000Z")).isEmpty();
        assertThat(TimeValue.fromText("2023-02-28T00:00:00Z")).isEmpty();
    }

    @Test
    void textIsMeasuredAndQuotedAsUtf8Json() {
        assertThat(Texts.bytes("aé€😀")).isEqualTo(10);
        assertThat(Texts.quote("\"\\\n😀\uD800")).isEqualTo("\"\\\"\\\\\\n😀\\ud800\"");
        assertThat(Texts.flaw("😀")).isEmpty();
        assertThat(Texts.flaw("\uDE00\uD83D")).isPresent();
    }
}
