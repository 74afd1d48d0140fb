package dev.lamina.query.sql;

import dev.lamina.internal.Lists;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;

/**
 * Represents a page of the items that refer to one of a few targets, such as the tasks of a caller's three teams. The
 * first items of each target are one range of an index, and merging them reads at most a page for each. A database
 * would instead read and sort all their items.
 *
 * @param rest what remains of the filter
 */
record MergedWindows(FieldPath reference, List<Value> targets, Filter rest) {
    private static final int MAX_TARGETS = 32;
    private static final int MAX_ROWS = 5_000;

    /** @param filter replaces the query's own filter and position */
    static Optional<MergedWindows> of(Layout layout, Filter filter, Query query) {
        if (query.end() > MAX_ROWS
                || query.hold() != Query.Hold.NONE
                || filter.ids().isPresent()) {
            return Optional.empty();
        }
        List<Filter> parts = filter.conjuncts();
        for (Filter part : parts) {
            if (part instanceof Filter.Where where
                    && where.condition() instanceof Condition.In in
                    && in.values().size() > 1
                    && in.values().size() <= MAX_TARGETS
                    && in.values().size() * query.end() <= MAX_ROWS
                    && areIndexedKeys(layout, where.path(), in.values(), query.order())) {
                return Optional.of(new MergedWindows(
                        where.path(),
                        in.values().stream().distinct().toList(),
                        Filter.allOf(parts.stream()
                                .filter(other -> !other.equals(part))
                                .toList())));
            }
        }
        return Optional.empty();
    }

    private static boolean areIndexedKeys(Layout layout, FieldPath path, List<Value> values, List<SortKey> order) {
        Optional<Kind> kind = layout.shape().scalarKind(path);
        return kind.isPresent()
                && Forms.elementAt(layout.shape(), path.keys()).reference() != null
                && values.stream().allMatch(value -> value.kind() == kind.get() && !(value instanceof DoubleValue))
                && layout.indexes().contains(new Index(Lists.concat(List.of(SortKey.ascending(path)), order), false));
    }
}
