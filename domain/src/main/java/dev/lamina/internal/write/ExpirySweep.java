package dev.lamina.internal.write;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.internal.store.ResourceStore;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.resource.SoftDeleteRules;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Deletes expired items in batches. Each batch is locked while it is deleted, so any number of servers may sweep at
 * once.
 */
public final class ExpirySweep {
    private static final int ITEMS_PER_PORTION = 500;

    private ExpirySweep() {}

    /**
     * Deletes the items that have expired, or have been softly deleted for longer than they are kept.
     *
     * @param calls gives each batch its own call, and so its own deadline
     */
    public static long sweep(Supplier<Call> calls) {
        Call first = calls.get();
        long expired = first.stores()
                .store(first.node())
                .expiry()
                .map(expiry -> sweep(calls, expiry.field(), expiry.expired()))
                .orElse(0L);
        long purged = first.node()
                .definition()
                .softDeleteRules()
                .flatMap(SoftDeleteRules::keep)
                .map(keep -> sweep(
                        calls,
                        FieldPath.of(SoftDelete.MARK),
                        SoftDelete.deletedBy(first.clock().instant().minus(keep))))
                .orElse(0L);
        return expired + purged;
    }

    /** @param field has an index that serves the filter */
    private static long sweep(Supplier<Call> calls, FieldPath field, Filter due) {
        long swept = 0;
        List<Value> after = List.of();
        while (true) {
            Call call = calls.get();
            Query next = Query.where(due)
                    .order(List.of(SortKey.ascending(field)))
                    .after(after)
                    .limit(ITEMS_PER_PORTION);
            List<Item> items = call.stores().store(call.node()).base().list(call.context(), next);
            if (items.isEmpty()) {
                return swept;
            }
            swept += remove(call, items.stream().map(Item::id).toList(), due);
            after = next.order().stream()
                    .map(key -> key.valueIn(items.getLast().document()))
                    .toList();
        }
    }

    /** Deletes the expired items that still occupy an id or a unique value which these items need. */
    public static void deleteExpiredConflicts(Call call, List<Item> items) {
        ResourceStore store = call.stores().store(call.node());
        if (store.expiry().isEmpty()) {
            return;
        }
        List<Filter> rivals = Stream.concat(
                        Stream.of(SortKey.BY_ID),
                        store.base().layout().indexes().stream()
                                .filter(Index::unique)
                                .map(index -> index.keys().getFirst()))
                .map(key -> Filter.in(
                        key.path(),
                        items.stream()
                                .map(item ->
                                        key.valueIn(call.node().derived().keys().addTo(item.document())))
                                .filter(value -> value.kind() != Kind.NULL)
                                .toList()))
                .toList();
        List<Item> expired = store.base()
                .list(
                        call.context(),
                        Query.where(
                                new Filter.Or(rivals).and(store.expiry().get().expired())));
        if (!expired.isEmpty()) {
            remove(
                    call,
                    expired.stream().map(Item::id).toList(),
                    store.expiry().get().expired());
        }
    }

    /**
     * An expired item that a {@code restrict} reference points to stays stored and hidden until that reference is gone.
     */
    private static long remove(Call asked, List<Value> ids, Filter due) {
        Call call = asked.withContext(asked.context().caller(Caller.SYSTEM).mode(Mode.DELETE));
        ResourceStore store = call.stores().store(call.node());
        try {
            return call.transaction(CascadingDelete.reach(call.node()), inside -> {
                Query still = Query.where(Filter.in(FieldPath.ID, ids).and(due)).hold(Query.Hold.EXCLUSIVE);
                return CascadingDelete.purge(
                        inside,
                        store.base().list(inside.context(), still).stream()
                                .map(Item::id)
                                .toList(),
                        still.filter());
            });
        } catch (LaminaException refusal) {
            if (refusal.failure() != Failure.REFERENCED) {
                throw refusal;
            }
            return ids.size() == 1
                    ? 0
                    : ids.stream()
                            .mapToLong(id -> remove(call, List.of(id), due))
                            .sum();
        }
    }
}
