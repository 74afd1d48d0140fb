package dev.lamina.query.match;

import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Item;
import dev.lamina.value.ValueOrder;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Turns sort keys into comparators, and simplifies an order under a filter. */
public final class SortOrders {
    private SortOrders() {}

    public static Comparator<Item> of(List<SortKey> keys) {
        return (left, right) -> {
            for (SortKey key : keys) {
                int order = ValueOrder.compare(key.valueIn(left.document()), key.valueIn(right.document()));
                if (order != 0) {
                    return key.descending() ? -order : order;
                }
            }
            return 0;
        };
    }

    /** Returns the order without the keys that the filter fixes to one value, so that an index can provide it. */
    public static List<SortKey> within(Filter filter, List<SortKey> order) {
        Set<FieldPath> pinned = new HashSet<>();
        for (Filter part : filter.conjuncts()) {
            if (part instanceof Filter.Where where
                    && where.condition() instanceof Condition.In in
                    && in.values().size() == 1) {
                pinned.add(where.path());
            }
        }
        return order.stream()
                .filter(key -> key.path().equals(FieldPath.ID) || !pinned.contains(key.path()))
                .toList();
    }
}
