package dev.lamina.schema.scalar;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LosslessConversionTest {
    @Test
    void textBecomesANumberOnlyIfItIsThatNumber() {
        assertThat(Stream.of("1999", "-3", "1.50", "9007199254740993", "1e+21")
                        .map(text -> LosslessConversion.to(Kind.NUMBER, Value.of(text))))
                .containsExactly(
                        Value.of(1999), Value.of(-3), Value.of(1.5), Value.of(9007199254740993L), Value.of(1e21));
        for (String text : List.of(
                "007",
                "+1",
                " 1",
                "1,5",
                "12E3",
                "0x10",
                "",
                "NaN",
                "1e+999",
                "0.12345678901234567890",
                "99999999999999999999")) {
            assertThat(LosslessConversion.to(Kind.NUMBER, Value.of(text))).isEqualTo(Value.of(text));
        }
    }

    @Test
    void eachNumberAndBooleanComesBackFromItsText() {
        Random random = new Random(1);
        List<Value> values = new ArrayList<>(List.of(Value.of(true), Value.of(false), Value.of(Long.MIN_VALUE)));
        for (int i = 0; i < 1000; i++) {
            values.add(Value.of(random.nextLong() >> random.nextInt(64)));
            values.add(Value.of(random.nextGaussian() * Math.pow(10, random.nextInt(60) - 30)));
        }
        for (Value value : values) {
            Value text = LosslessConversion.to(Kind.STRING, value);
            assertThat(text.kind()).isEqualTo(Kind.STRING);
            assertThat(LosslessConversion.to(value.kind(), text)).isEqualTo(value);
        }
    }
}
