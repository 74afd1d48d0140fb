package dev.lamina.value;

import dev.lamina.Internal;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Measures values against limits. */
@Internal
public final class ValueSizes {
    private ValueSizes() {}

    /** Estimates the value's length as JSON. The result is a close lower bound. */
    public static long weight(Value value) {
        return weight(value, Long.MAX_VALUE);
    }

    /** Tells whether the {@link #weight} is below a bound. It looks at no more of a large value than it must. */
    public static boolean weighsLessThan(Value value, long bound) {
        return weight(value, bound) < bound;
    }

    private static long weight(Value value, long enough) {
        long weight = value instanceof StringValue text ? Texts.bytes(text.value()) + 2L : 1;
        if (value instanceof ListValue list) {
            for (int i = 0; i < list.elements().size() && weight < enough; i++) {
                weight += weight(list.elements().get(i), enough - weight) + 1;
            }
        } else if (value instanceof ObjectValue object) {
            for (Map.Entry<String, Value> member : object.members().entrySet()) {
                weight += weight < enough
                        ? Texts.bytes(member.getKey()) + 4 + weight(member.getValue(), enough - weight)
                        : 0;
            }
        }
        return weight;
    }

    /** Counts the value itself and all values nested in it. */
    public static long count(Value value) {
        return 1 + inner(value).stream().mapToLong(ValueSizes::count).sum();
    }

    /** Tells whether it holds more than so many levels of arrays and objects. */
    public static boolean deeperThan(Value value, int levels) {
        if (!(value instanceof ListValue || value instanceof ObjectValue)) {
            return false;
        }
        for (Value each : inner(value)) {
            if (levels > 0 && deeperThan(each, levels - 1)) {
                return true;
            }
        }
        return levels == 0;
    }

    private static Collection<Value> inner(Value value) {
        return value instanceof ListValue list
                ? list.elements()
                : value instanceof ObjectValue object ? object.members().values() : List.of();
    }
}
