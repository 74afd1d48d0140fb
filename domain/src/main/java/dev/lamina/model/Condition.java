package dev.lamina.model;

import dev.lamina.value.Value;
import java.util.List;

/**
 * A test of the values that a path reaches. {@link In}, {@link Compare} and {@link Regex} hold when they do for one
 * such value or, if that is an array, for one of its elements.
 */
public sealed interface Condition {
    /**
     * Equal to one of the values. Null also matches where the path ends early: at a missing member, at a scalar, or at
     * an array with no object in it.
     */
    record In(List<Value> values) implements Condition {
        public In {
            values = List.copyOf(values);
        }
    }

    /** The exact opposite of {@link In}. */
    record NotIn(List<Value> values) implements Condition {
        public NotIn {
            values = List.copyOf(values);
        }
    }

    /** Of the operand's kind, which is number, string or time, and ordered against it so. */
    record Compare(Comparison comparison, Value operand) implements Condition {}

    /** The path reaches a value, be it null; or it reaches none. */
    record Exists(boolean present) implements Condition {}

    /** A string in which the RE2 expression is found. */
    record Regex(String expression) implements Condition {}

    /** The exact opposite of {@link Regex}. */
    record NotRegex(String expression) implements Condition {}

    /** An array with an object in it that matches the filter. */
    record AnyObject(Filter filter) implements Condition {}

    /** An array with an element that meets all the conditions. The element is taken whole, also if it is an array. */
    record AnyElement(List<Condition> conditions) implements Condition {
        public AnyElement {
            conditions = List.copyOf(conditions);
        }
    }
}
