package dev.lamina.value;

import dev.lamina.Internal;
import java.util.Collection;
import java.util.List;

/** Measures values against limits. */
@Internal
public final class ValueSizes {
    private ValueSizes() {}

    /** Estimates the value's length as JSON. The result is a close lower bound. */
    public static long weight(Value value) {
        return switch (value) {
            case StringValue text -> Texts.bytes(text.value()) + 2L;
            case ListValue list ->
                1
                        + list.elements().stream()
                                .mapToLong(element -> weight(element) + 1)
                                .sum();
            case ObjectValue object ->
                1
                        + object.members().entrySet().stream()
                                .mapToLong(member -> Texts.bytes(member.getKey()) + 4 + weight(member.getValue()))
                                .sum();
            default -> 1;
        };
    }

    /** Counts the value itself and all values nested in it. */
    public static long count(Value value) {
        return 1 + inner(value).stream().mapToLong(ValueSizes::count).sum();
    }

    /** Tells whether it holds more than so many levels of arrays and objects. */
    public static boolean deeperThan(Value value, int levels) {
        return (value instanceof ListValue || value instanceof ObjectValue)
                && (levels == 0 || inner(value).stream().anyMatch(each -> deeperThan(each, levels - 1)));
    }

    private static Collection<Value> inner(Value value) {
        return value instanceof ListValue list
                ? list.elements()
                : value instanceof ObjectValue object ? object.members().values() : List.of();
    }
}
