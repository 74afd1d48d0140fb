package dev.lamina.internal.relation;

import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.memory.HeldItems;
import dev.lamina.internal.plan.Positions;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.function.Predicate;

/**
 * Runs a query whose joins could not all be prepared. It reads the items that may match in batches, and resolves the
 * joins for each batch alone, so its memory does not grow with the number of related items.
 */
record BatchScan(Relations relations, ResourceNode node, Context context) {
    private static final int FIRST_BATCH = 200;
    private static final int LARGEST_BATCH = 2_000;

    /**
     * Passes a filter without unresolved joins to the action for each batch, in the query's order, until the action
     * returns false. The query's offset, limit and lock are left to the action.
     */
    void forEachBatch(Query query, Predicate<Filter> action) {
        // AND and OR are the only ways to combine clauses, so treating a join as true can only match more.
        Filter wider = Join.replaceIn(
                query.filter(),
                (join, path) -> join.visibility() == Join.Visibility.STORED ? join.clause() : Filter.all());
        Query candidates = query.unwindowed().filter(wider).order(query.order()).after(query.after());
        if (query.groups().isPresent()) {
            candidates = candidates.and(
                    Filter.in(query.groups().get().field(), query.groups().get().values()));
        }
        for (int size = FIRST_BATCH; ; size = Math.min(2 * size, LARGEST_BATCH)) {
            List<ObjectValue> documents;
            try (HeldItems held = relations.held(context, node)) {
                // The batch is read beneath the user's middleware, which might change the values that it is paged by.
                List<Item> batch = held.list(relations.store(node).live(), context, candidates.limit(size));
                documents = batch.stream().map(Item::document).toList();
                if (batch.isEmpty()
                        || !action.test(Item.withIdsOf(batch)
                                .and(relations.resolveFor(context, node, query.filter(), documents)))
                        || batch.size() < size) {
                    return;
                }
            }

            // The rows of an existing table may share a position, so they are counted instead.
            candidates = Relations.isTable(node)
                    ? candidates.offset(candidates.offset() + size)
                    : candidates.after(Positions.of(candidates, documents.getLast(), node.shape()));
        }
    }
}
