package dev.lamina.internal.store;

import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.value.NullValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Set;

/**
 * Compares text as an existing table's column does, if the column ignores case or trailing spaces. A store's equality
 * is always exact, so this replaces an equality by a range whose two ends are the same text. It applies to callers'
 * filters, and never to access rules.
 *
 * @param fields as {@link Storer#looseFields} returns them
 */
public record LooseTextComparison(Set<String> fields) {
    public Query widen(Query query) {
        return fields.isEmpty() ? query : query.filter(widen(query.filter()));
    }

    Filter widen(Filter filter) {
        if (fields.isEmpty()) {
            return filter;
        }
        return switch (filter) {
            case Filter.And and ->
                Filter.allOf(and.parts().stream().map(this::widen).toList());
            case Filter.Or or ->
                new Filter.Or(or.parts().stream().map(this::widen).toList());
            case Filter.Where where -> fields.contains(where.path().toString()) ? widenClause(where) : where;
        };
    }

    private static Filter widenClause(Filter.Where where) {
        FieldPath path = where.path();
        if (where.condition() instanceof Condition.In in) {
            return new Filter.Or(
                    in.values().stream().map(value -> equal(path, value)).toList());
        }
        if (where.condition() instanceof Condition.NotIn notIn) {
            return Filter.allOf(
                    notIn.values().stream().map(value -> unequal(path, value)).toList());
        }
        return where;
    }

    private static Filter equal(FieldPath path, Value value) {
        return value instanceof StringValue
                ? compare(path, Comparison.AT_LEAST, value).and(compare(path, Comparison.AT_MOST, value))
                : Filter.in(path, List.of(value));
    }

    private static Filter unequal(FieldPath path, Value value) {
        return value instanceof StringValue
                ? new Filter.Or(List.of(
                        compare(path, Comparison.LESS, value),
                        compare(path, Comparison.GREATER, value),
                        Filter.in(path, List.of(NullValue.NULL))))
                : new Filter.Where(path, new Condition.NotIn(List.of(value)));
    }

    private static Filter compare(FieldPath path, Comparison comparison, Value value) {
        return new Filter.Where(path, new Condition.Compare(comparison, value));
    }

    public boolean coversId() {
        return fields.contains("id");
    }
}
