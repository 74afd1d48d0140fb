package dev.lamina.query.sql;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Represents a query that reads the first index entries under some keys. Its cost is bounded by its limit, so many such
 * queries can share one statement.
 *
 * @param keys each has a value for each of the window's fields
 */
public record IndexLookup(Window window, List<List<Value>> keys) {
    private static final int LONGEST = 101;
    private static final int MAX_ROWS = 1_000;

    /** @param fields the leading keys of an index, whose other keys are the order */
    public record Window(List<FieldPath> fields, List<SortKey> order, long limit) {}

    public static Optional<IndexLookup> of(Layout layout, Query query) {
        long limit = query.limit().orElse(Long.MAX_VALUE);
        if (limit > LONGEST || query.offset() > 0 || !query.after().isEmpty()) {
            return Optional.empty();
        }
        Map<FieldPath, List<Value>> pinned = new HashMap<>();
        query.groups().ifPresent(groups -> pinned.put(groups.field(), groups.values()));
        for (Filter part : query.filter().conjuncts()) {
            if (!(part instanceof Filter.Where where && where.condition() instanceof Condition.In in)
                    || in.values().size() != 1
                    || pinned.put(where.path(), in.values()) != null) {
                return Optional.empty();
            }
        }
        int count = query.groups().map(groups -> groups.values().size()).orElse(1);
        if (pinned.isEmpty() || count * limit > MAX_ROWS || !areOfTheirKinds(layout, pinned)) {
            return Optional.empty();
        }
        for (Index index : layout.indexes()) {
            if (gives(index, pinned.keySet(), query.order()) && layout.isScalar(index)) {
                List<FieldPath> fields = new ArrayList<>();
                index.keys().subList(0, pinned.size()).forEach(key -> fields.add(key.path()));
                return Optional.of(
                        new IndexLookup(new Window(fields, query.order(), limit), keys(fields, pinned, count)));
            }
        }
        return Optional.empty();
    }

    /**
     * Returns the lookup for {@link MergedWindows}, whose windows the caller must merge. Only an order by id qualifies,
     * because the database orders a value of the wrong kind as null, and a merge elsewhere would not.
     */
    public static Optional<IndexLookup> ofEachTarget(Layout layout, Query query) {
        return query.groups().isPresent()
                        || query.offset() > 0
                        || !query.after().isEmpty()
                        || query.order().size() > 1
                ? Optional.empty()
                : MergedWindows.of(layout, query.filter(), query)
                        .flatMap(merged ->
                                of(layout, query.filter(merged.rest()).per(merged.reference(), merged.targets())));
    }

    private static boolean areOfTheirKinds(Layout layout, Map<FieldPath, List<Value>> pinned) {
        for (Map.Entry<FieldPath, List<Value>> field : pinned.entrySet()) {
            Kind kind = layout.shape().scalarKind(field.getKey()).orElse(null);
            for (Value value : field.getValue()) {
                if (value.kind() != kind) {
                    return false;
                }
            }
        }
        return true;
    }

    private static boolean gives(Index index, Set<FieldPath> pinned, List<SortKey> order) {
        List<SortKey> keys = index.keys();
        if (keys.size() != pinned.size() + order.size()) {
            return false;
        }
        for (SortKey key : keys.subList(0, pinned.size())) {
            if (key.descending() || !pinned.contains(key.path())) {
                return false;
            }
        }
        return keys.subList(pinned.size(), keys.size()).equals(order);
    }

    private static List<List<Value>> keys(List<FieldPath> fields, Map<FieldPath, List<Value>> pinned, int count) {
        List<List<Value>> keys = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            List<Value> key = new ArrayList<>(fields.size());
            for (FieldPath field : fields) {
                List<Value> values = requireNonNull(pinned.get(field));
                key.add(values.get(values.size() == 1 ? 0 : i));
            }
            keys.add(key);
        }
        return keys;
    }
}
