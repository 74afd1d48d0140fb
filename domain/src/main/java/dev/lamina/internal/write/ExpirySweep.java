package dev.lamina.internal.write;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.middleware.Expiry;
import dev.lamina.internal.store.ResourceStore;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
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

    /** @param calls gives each batch its own call, and so its own deadline */
    public static long sweep(Supplier<Call> calls) {
        long swept = 0;
        List<Value> after = List.of();
        while (true) {
            Call call = calls.get();
            ResourceStore store = call.stores().store(call.node());
            Expiry expiry = store.expiry().orElseThrow();
            Query next = Query.where(expiry.expired())
                    .order(List.of(SortKey.ascending(expiry.field())))
                    .after(after)
                    .limit(ITEMS_PER_PORTION);
            List<Item> items = store.base().list(call.context(), next);
            if (items.isEmpty()) {
                return swept;
            }
            swept += remove(call, items.stream().map(Item::id).toList());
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
                                .map(item -> key.valueIn(item.document()))
                                .filter(value -> value.kind() != Kind.NULL)
                                .toList()))
                .toList();
        List<Item> expired = store.base()
                .list(
                        call.context(),
                        Query.where(
                                new Filter.Or(rivals).and(store.expiry().get().expired())));
        if (!expired.isEmpty()) {
            remove(call, expired.stream().map(Item::id).toList());
        }
    }

    /**
     * An expired item that a {@code restrict} reference points to stays stored and hidden until that reference is gone.
     */
    private static long remove(Call asked, List<Value> ids) {
        Call call = asked.withContext(asked.context().caller(Caller.SYSTEM).mode(Mode.DELETE));
        ResourceStore store = call.stores().store(call.node());
        try {
            return call.transaction(CascadingDelete.reach(call.node()), inside -> {
                Query still = Query.where(Filter.in(FieldPath.ID, ids)
                                .and(store.expiry().orElseThrow().expired()))
                        .hold(Query.Hold.EXCLUSIVE);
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
                    : ids.stream().mapToLong(id -> remove(call, List.of(id))).sum();
        }
    }
}
