package dev.lamina.model;

import dev.lamina.value.Value;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds filters in Java, as in {@code where("age").atLeast(18).and(where("role").is("admin"))}. A user's text is never
 * parsed as filter syntax. Operands are whatever {@link Value#from} accepts.
 */
public final class Where {
    private final FieldPath path;

    private Where(FieldPath path) {
        this.path = path;
    }

    /** @param path dotted */
    public static Where where(String path) {
        return new Where(FieldPath.of(path));
    }

    /** Null also matches a field that is absent. */
    public Filter is(@Nullable Object value) {
        return test(new Condition.In(List.of(Value.from(value))));
    }

    public Filter isNot(@Nullable Object value) {
        return test(new Condition.NotIn(List.of(Value.from(value))));
    }

    public Filter in(Collection<?> values) {
        return test(new Condition.In(Value.from(values).asList()));
    }

    public Filter notIn(Collection<?> values) {
        return test(new Condition.NotIn(Value.from(values).asList()));
    }

    public Filter below(Object bound) {
        return compare(Comparison.LESS, bound);
    }

    public Filter atMost(Object bound) {
        return compare(Comparison.AT_MOST, bound);
    }

    public Filter above(Object bound) {
        return compare(Comparison.GREATER, bound);
    }

    public Filter atLeast(Object bound) {
        return compare(Comparison.AT_LEAST, bound);
    }

    public Filter exists(boolean present) {
        return test(new Condition.Exists(present));
    }

    /** @param expression in RE2 syntax, found anywhere in the text */
    public Filter matches(String expression) {
        return test(new Condition.Regex(expression));
    }

    /** Has this text in it, which is taken literally. */
    public Filter contains(String text) {
        return matches(text.replaceAll("[\\\\.+*?()|\\[\\]{}^$]", "\\\\$0"));
    }

    /** Matches if one element of this array of objects matches the filter. */
    public Filter anyElement(Filter filter) {
        return test(new Condition.AnyObject(filter));
    }

    private Filter compare(Comparison comparison, Object bound) {
        return test(new Condition.Compare(comparison, Value.from(bound)));
    }

    private Filter test(Condition condition) {
        return new Filter.Where(path, condition);
    }
}
