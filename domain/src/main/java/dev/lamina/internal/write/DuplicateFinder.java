package dev.lamina.internal.write;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds out which unique values of a refused write are already taken. It looks them up itself, because each store
 * reports a different one first.
 */
public final class DuplicateFinder {
    private DuplicateFinder() {}

    /**
     * @param replacing whether the items already exist, so that they may keep their own values
     * @param bulk whether the paths of issues start with the item's index
     */
    public static LaminaException explain(Call call, DuplicateException refusal, boolean replacing, boolean bulk) {
        Issues issues = new Issues();
        List<Index> indexes =
                uniqueIndexes(refusal.layout()).stream().skip(replacing ? 1 : 0).toList();
        // Middleware may write to another resource, whose fields mean nothing to this caller.
        for (Index index : refusal.layout().name().equals(call.node().path()) ? indexes : List.<Index>of()) {
            Map<List<Value>, Value> holders = holders(call, index, refusal.items());
            holders.values()
                    .removeIf(id ->
                            replacing && id.equals(refusal.items().getFirst().id()));
            Set<List<Value>> taken = new HashSet<>(holders.keySet());
            for (int i = 0; i < refusal.items().size(); i++) {
                List<Value> values = valuesIn(call, index, refusal.items().get(i));
                if (!values.contains(NullValue.NULL) && !taken.add(values)) {
                    for (SortKey key : index.keys()) {
                        issues.add(
                                Issues.join(
                                        bulk ? Integer.toString(i) : "",
                                        key.path().unkeyed().toString()),
                                index.keys().size() == 1 ? "already taken" : "already taken, as " + index.fields());
                    }
                }
            }
        }
        return new LaminaException(Failure.DUPLICATE, String.valueOf(refusal.getMessage()), issues);
    }

    /** Returns the unique indexes, starting with the index on the id. */
    public static List<Index> uniqueIndexes(Layout layout) {
        return Stream.concat(
                        Stream.of(new Index(List.of(SortKey.BY_ID), true)),
                        layout.indexes().stream().filter(Index::unique))
                .toList();
    }

    /** Returns the values that an item has in an index once it is stored. */
    public static List<Value> valuesIn(Call call, Index index, Item item) {
        return index.valuesIn(call.node().derived().keys().addTo(item.document()));
    }

    /** Maps the index values of these items to the ids of the stored items that already have those values. */
    public static Map<List<Value>, Value> holders(Call call, Index index, List<Item> items) {
        if (call.stores().awaitsKeys(call.node(), index)) {
            return new HashMap<>();
        }
        Filter candidates = Filter.all();
        List<ObjectValue> documents = items.stream()
                .map(item -> call.node().derived().keys().addTo(item.document()))
                .toList();
        for (SortKey key : index.keys()) {
            candidates = candidates.and(Filter.in(
                    key.path(),
                    documents.stream()
                            .map(key::valueIn)
                            .filter(value -> value.kind().isScalar()
                                    && !(value instanceof StringValue text
                                            && Texts.flaw(text.value()).isPresent()))
                            .distinct()
                            .toList()));
        }
        Map<List<Value>, Value> taken = new HashMap<>();
        // The duplicate-key error may have aborted the transaction, so we read outside it. We also bypass middleware,
        // because a hidden item still occupies its values.
        call.stores()
                .store(call.node())
                .base()
                .find(call.context().outsideTransactions(), Query.where(candidates), item -> {
                    if (index.keys().equals(List.of(SortKey.BY_ID))
                            || call.node().layout().holdsUniqueValues(item.document())) {
                        taken.put(index.valuesIn(item.document()), item.id());
                    }
                });
        return taken;
    }
}
