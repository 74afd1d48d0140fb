package dev.lamina.value;

import java.util.ArrayList;
import java.util.List;

/**
 * Orders all values: null, booleans, numbers, strings, lists, and then objects. An instant sorts as its text does,
 * because JSON stores keep it as that text.
 */
public final class ValueOrder {
    private ValueOrder() {}

    /** Tells whether a range operator can relate the two. */
    public static boolean comparable(Value left, Value right) {
        return left.kind().isScalar() && rank(left) == rank(right);
    }

    public static int compare(Value left, Value right) {
        int byKind = Integer.compare(rank(left), rank(right));
        if (byKind != 0) {
            return byKind;
        }
        return switch (left) {
            case NullValue ignored -> 0;
            case BooleanValue flag -> Boolean.compare(flag.value(), right.asBoolean());
            case IntegerValue integer ->
                right instanceof IntegerValue other
                        ? Long.compare(integer.value(), other.value())
                        : compareMixed(integer.value(), right.asDouble());
            case DoubleValue number ->
                right instanceof IntegerValue other
                        ? -compareMixed(other.value(), number.value())
                        : Double.compare(number.value(), right.asDouble());
            case StringValue string ->
                Texts.compare(string.value(), right.plain().asString());
            case TimeValue time ->
                right instanceof TimeValue other
                        ? time.value().compareTo(other.value())
                        : Texts.compare(time.text(), right.asString());
            case ListValue list -> compareLists(list.elements(), right.asList());
            case ObjectValue object -> compareLists(flatten(object), flatten(right.asObject()));
        };
    }

    /** The double is a fraction or lies past 64 bits, so it never equals the integer. */
    private static int compareMixed(long integer, double number) {
        return number >= 0x1p63 || (number >= -0x1p63 && integer <= (long) Math.floor(number)) ? -1 : 1;
    }

    private static int compareLists(List<Value> left, List<Value> right) {
        for (int i = 0; i < Math.min(left.size(), right.size()); i++) {
            int order = compare(left.get(i), right.get(i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(left.size(), right.size());
    }

    private static List<Value> flatten(ObjectValue object) {
        List<Value> flat = new ArrayList<>();
        for (String key : object.sortedKeys()) {
            flat.add(Value.of(key));
            flat.add(object.get(key));
        }
        return flat;
    }

    private static int rank(Value value) {
        return switch (value.kind()) {
            case NULL -> 0;
            case BOOLEAN -> 1;
            case NUMBER -> 2;
            case STRING, TIME -> 3;
            case LIST -> 4;
            case OBJECT -> 5;
        };
    }
}
