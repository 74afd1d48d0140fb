package dev.lamina.value;

import java.util.Collection;

/** Measures values against limits. */
public final class Sizes {
    private Sizes() {}

    /** A lower bound of its length as JSON, and close to it. */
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

    /** Whether it holds more than so many levels of arrays and objects. */
    public static boolean deeperThan(Value value, int levels) {
        Collection<Value> inner;
        if (value instanceof ListValue list) {
            inner = list.elements();
        } else if (value instanceof ObjectValue object) {
            inner = object.members().values();
        } else {
            return false;
        }
        return levels == 0 || inner.stream().anyMatch(each -> deeperThan(each, levels - 1));
    }
}
