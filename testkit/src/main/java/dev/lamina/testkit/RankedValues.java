package dev.lamina.testkit;

import dev.lamina.internal.Lists;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Lists decimals and texts that ignore case, with their order written out. No other random text is among them, so the reference
 * evaluator can tell from a value how it compares.
 */
final class RankedValues {
    /** Each list holds equal values, and the lists ascend. */
    static final List<List<String>> DECIMALS = List.of(
            List.of("-100"),
            List.of("-9.55"),
            List.of("-9.5", "-9.50"),
            List.of("-0.001"),
            List.of("0.0", "0.00"),
            List.of("0.1", "0.10"),
            List.of("9.0"),
            List.of("9.000000000000000000001"),
            List.of("10.0", "10.00"),
            List.of("9999", "9999.0"),
            List.of("1" + "0".repeat(40)));

    static final List<List<String>> CASELESS = List.of(
            List.of("Äpfel", "äPFEL", "a\u0308pfel"),
            List.of("apple", "APPLE"),
            List.of("apple pie"),
            List.of("cote"),
            List.of("côte", "CÔTE"),
            List.of("Hábito"),
            List.of("Øre", "øRE"),
            List.of("Straße", "STRASSE"),
            List.of("Zebra", "zebra"),
            List.of("ΟΔΟΣ", "οδος"),
            List.of("Ёлка", "ёлка"),
            List.of("東京"));

    private RankedValues() {}

    static Value pick(RandomValues generator, List<List<String>> pool) {
        return Value.of(generator.pick(generator.pick(pool)));
    }

    /** Returns a value with each of these spellings replaced by a text that compares by code point as it should. */
    static Value comparable(Value value) {
        if (value instanceof ListValue list) {
            return list.map(RankedValues::comparable);
        }
        if (value instanceof ObjectValue object) {
            return object.map((key, member) -> comparable(member));
        }
        List<List<String>> all = Lists.concat(DECIMALS, CASELESS);
        return IntStream.range(0, all.size())
                .filter(rank ->
                        value instanceof StringValue text && all.get(rank).contains(text.value()))
                .<Value>mapToObj(rank -> Value.of("rank " + (100 + rank)))
                .findFirst()
                .orElse(value);
    }
}
