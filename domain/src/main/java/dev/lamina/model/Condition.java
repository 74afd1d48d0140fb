package dev.lamina.model;

import dev.lamina.value.Value;
import java.util.List;

/**
 * Tests the values that a path reaches. {@link In}, {@link Compare} and {@link Regex} hold if they hold for one such
 * value or, if the value is an array, for one of its elements.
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

    /** Is the exact opposite of {@link In}. */
    record NotIn(List<Value> values) implements Condition {
        public NotIn {
            values = List.copyOf(values);
        }
    }

    /** Matches a value that has the operand's kind (number, string or time) and satisfies the comparison. */
    record Compare(Comparison comparison, Value operand) implements Condition {}

    /** Tests whether the path reaches a value. Null counts as a value. */
    record Exists(boolean present) implements Condition {}

    /** Matches a string in which the RE2 expression is found. */
    record Regex(String expression) implements Condition {}

    /** Is the exact opposite of {@link Regex}. */
    record NotRegex(String expression) implements Condition {}

    /** Matches an array with an object in it that matches the filter. */
    record AnyObject(Filter filter) implements Condition {}

    /**
     * Matches an array with an element that meets all the conditions. The element is tested as a whole, even if it is
     * itself an array.
     */
    record AnyElement(List<Condition> conditions) implements Condition {
        public AnyElement {
            conditions = List.copyOf(conditions);
        }
    }
}
