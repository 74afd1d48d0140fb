package dev.lamina.internal.relation;

import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.memory.HeldItems;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Evaluates the joins and related sort keys in a resource's queries. It lies beneath the access rules and above the
 * user's middleware, so that such middleware, and a store without joins, see only ordinary filters.
 */
final class JoinStorer extends ForwardingStorer {
    private static final int IDS_PER_DELETE = 5_000;

    private final Relations relations;
    private final ResourceNode node;
    private final Storer next;
    private final boolean passesJoins;

    JoinStorer(Relations relations, ResourceNode node, Storer next, boolean passesJoins) {
        super(next);
        this.relations = relations;
        this.node = node;
        this.next = next;
        this.passesJoins = passesJoins;
    }

    @Override
    public void find(Context context, Query asked, Consumer<Item> consumer) {
        if (asked.relatedKeys().isEmpty() && !Join.occursIn(asked.filter())) {
            next.find(context, asked, consumer);
            return;
        }
        Optional<Query> preferred =
                passesJoins ? relations.planner().preferredByStore(context, node, asked) : Optional.empty();
        if (preferred.isPresent()) {
            next.find(context, preferred.get(), consumer);
            return;
        }
        // Naming the groups in the filter lets a join on the same field look up only their keys.
        Filter inGroups = asked.groups()
                .map(groups -> asked.filter().and(Filter.in(groups.field(), groups.values())))
                .orElse(asked.filter());
        Query query = asked.filter(prepare(context, inGroups));
        if (!query.relatedKeys().isEmpty()) {
            sortedByStore(context, query)
                    .ifPresentOrElse(
                            sorted -> next.find(context, sorted, consumer),
                            () -> sort(context, query).forEach(consumer));
        } else if (JoinPlanner.isPrepared(query.filter())) {
            next.find(context, query, consumer);
        } else {
            scan(context, query, consumer);
        }
    }

    private void scan(Context context, Query query, Consumer<Item> consumer) {
        Windows windows = new Windows(query);
        Query ordered = query.unwindowed().order(query.order()).hold(query.hold());
        new BatchScan(relations, node, context).forEachBatch(query, batch -> {
            next.find(context, ordered.filter(batch), item -> {
                if (windows.admit(item)) {
                    consumer.accept(item);
                }
            });
            return !windows.areFull();
        });
    }

    /** Returns the query with its position written into its filter, if the store can run it and sort by its keys. */
    private Optional<Query> sortedByStore(Context context, Query query) {
        if (!passesJoins || !JoinPlanner.isPrepared(query.filter())) {
            return Optional.empty();
        }
        Map<FieldPath, RelatedField> keys = new HashMap<>();
        for (Map.Entry<FieldPath, RelatedField> key : query.relatedKeys().entrySet()) {
            Optional<RelatedField> inStore = relations.planner().forStore(context, node, key.getValue());
            if (inStore.isEmpty()) {
                return Optional.empty();
            }
            keys.put(key.getKey(), inStore.get());
        }

        Query sorted = query.relatedKeys(keys);
        return Optional.of(
                query.after().isEmpty()
                        ? sorted
                        : sorted.and(new Filter.Or(sorted.filter(Filter.all()).ranges()))
                                .after(List.of()));
    }

    private List<Item> sort(Context context, Query query) {
        RelatedSort sort = new RelatedSort(relations, node, context, query);
        Query all = query.unwindowed();
        Query grouped = query.groups()
                .map(groups -> all.per(groups.field(), groups.values()))
                .orElse(all);
        new BatchScan(relations, node, context).forEachBatch(grouped, batch -> {
            try (HeldItems held = relations.held(context, node)) {
                sort.add(held.list(next, context, all.filter(batch).hold(query.hold())));
            }
            return true;
        });
        return sort.result();
    }

    @Override
    public long count(Context context, Filter asked) {
        Filter filter = prepare(context, asked);
        if (JoinPlanner.isPrepared(filter)) {
            return next.count(context, filter);
        }
        AtomicLong count = new AtomicLong();
        new BatchScan(relations, node, context).forEachBatch(Query.where(filter), batch -> {
            count.addAndGet(next.count(context, batch));
            return true;
        });
        return count.get();
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        if (!Join.occursIn(expected)) {
            return next.replace(context, item, expected);
        }
        Filter filter = prepare(context, Item.withIdsOf(List.of(item)).and(expected));
        if (!JoinPlanner.isPrepared(filter)) {
            Query present = Query.where(Item.withIdsOf(List.of(item))).includingHidden();
            filter = relations.resolveFor(
                    context,
                    node,
                    filter,
                    relations.store(node).live().list(context, present).stream()
                            .map(Item::document)
                            .toList());
        }
        return next.replace(context, item, filter);
    }

    /**
     * The matches are found before any is deleted. Otherwise deleting one might change whether the next one matches, as
     * when the caller's own membership is among them.
     */
    @Override
    public long delete(Context context, Query query) {
        if (query.relatedKeys().isEmpty() && !Join.occursIn(query.filter())) {
            return next.delete(context, query);
        }
        Filter own = Filter.allOf(query.filter().conjuncts().stream()
                .filter(part -> !Join.occursIn(part))
                .toList());
        return transaction(context, inside -> {
            List<Value> ids = new ArrayList<>();
            find(inside, query.hold(Query.Hold.EXCLUSIVE), item -> ids.add(item.id()));
            return Lists.partition(ids, IDS_PER_DELETE).stream()
                    .mapToLong(some -> next.delete(
                            inside, Query.where(Filter.in(FieldPath.ID, some).and(own))))
                    .sum();
        });
    }

    private Filter prepare(Context context, Filter filter) {
        return Join.occursIn(filter) ? relations.planner().prepare(context, node, filter, passesJoins) : filter;
    }
}
