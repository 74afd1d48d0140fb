package dev.lamina.memory;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.query.match.FilterPredicates;
import dev.lamina.query.match.SortOrders;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Answers queries from a table, under its storage's lock. */
final class QueryExecutor {
    private static final int ITEMS_PER_DEADLINE_CHECK = 64;

    private final MemoryTable table;
    private final Deadline deadline;
    private long visited;

    QueryExecutor(MemoryTable table, Deadline deadline) {
        this.table = table;
        this.deadline = deadline;
    }

    List<Item> find(Query query) {
        Predicate<Item> matches = FilterPredicates.ofItems(query.filter());
        if (query.groups().isEmpty()) {
            List<Item> found = new ArrayList<>();
            for (Filter range : query.ranges()) {
                found.addAll(first(
                        query.end() - found.size(),
                        range,
                        query.after().isEmpty() ? matches : FilterPredicates.ofItems(range),
                        query.order()));
            }
            return skip(query.offset(), found);
        }
        List<Item> found = new ArrayList<>();
        for (Value value : query.groups().get().values()) {
            Filter group = Filter.in(query.groups().get().field(), List.of(value));
            found.addAll(skip(
                    query.offset(),
                    first(
                            query.end(),
                            group.and(query.filter()),
                            FilterPredicates.ofItems(group).and(matches),
                            query.order())));
        }
        return found;
    }

    long count(Filter filter) {
        if (filter.conjuncts().isEmpty()) {
            return table.size();
        }
        return matching(IndexScan.best(table, filter, List.of()), FilterPredicates.ofItems(filter), Long.MAX_VALUE)
                .size();
    }

    /** Returns how many items were looked at. */
    long visited() {
        return visited;
    }

    private List<Item> first(long wanted, Filter filter, Predicate<Item> matches, List<SortKey> order) {
        if (wanted <= 0) {
            return List.of();
        }
        IndexScan scan = IndexScan.best(table, filter, SortOrders.within(filter, order));
        if (scan.ordered()) {
            return matching(scan, matches, wanted);
        }
        return matching(scan, matches, Long.MAX_VALUE).stream()
                .sorted(SortOrders.of(order))
                .limit(wanted)
                .toList();
    }

    private List<Item> matching(IndexScan scan, Predicate<Item> matches, long wanted) {
        List<Item> found = new ArrayList<>();
        Set<Value> seen = new HashSet<>();
        for (Collection<Item> stretch : scan.stretches()) {
            for (Item item : stretch) {
                if (++visited % ITEMS_PER_DEADLINE_CHECK == 0) {
                    deadline.check();
                }
                if ((!scan.repeats() || seen.add(item.id())) && matches.test(item)) {
                    found.add(item);
                    if (found.size() >= wanted) {
                        return found;
                    }
                }
            }
        }
        return found;
    }

    private static List<Item> skip(long offset, List<Item> items) {
        return items.subList((int) Math.min(offset, items.size()), items.size());
    }
}
