package dev.lamina.internal.usecase;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Index;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds out which values of a refused write are taken. Stores differ in which they notice first, so none is asked. */
final class Duplicates {
    private Duplicates() {}

    /**
     * @param replacing the items already have their ids, and may keep their own values
     * @param bulk paths start with the item's index
     */
    static LaminaException explain(Call call, DuplicateException refusal, boolean replacing, boolean bulk) {
        Issues issues = new Issues();
        List<Index> indexes = new ArrayList<>();
        if (!replacing) {
            indexes.add(new Index(List.of(SortKey.BY_ID), true));
        }
        refusal.layout().indexes().stream().filter(Index::unique).forEach(indexes::add);
        // Middleware may write to another resource, whose fields mean nothing to this caller.
        for (Index index : refusal.layout().name().equals(call.node().path()) ? indexes : List.<Index>of()) {
            Set<List<Value>> taken = stored(call, refusal, index, replacing);
            for (int i = 0; i < refusal.items().size(); i++) {
                List<Value> values = index.valuesIn(refusal.items().get(i).document());
                if (!values.contains(NullValue.NULL) && !taken.add(values)) {
                    for (SortKey key : index.keys()) {
                        issues.add(
                                Issues.join(
                                        bulk ? Integer.toString(i) : "",
                                        key.path().toString()),
                                index.keys().size() == 1 ? "already taken" : "already taken, as " + index.fields());
                    }
                }
            }
        }
        return new LaminaException(Failure.DUPLICATE, String.valueOf(refusal.getMessage()), issues);
    }

    private static Set<List<Value>> stored(Call call, DuplicateException refusal, Index index, boolean replacing) {
        Filter candidates = Filter.all();
        for (SortKey key : index.keys()) {
            candidates = candidates.and(Filter.in(
                    key.path(),
                    refusal.items().stream()
                            .map(item -> key.valueIn(item.document()))
                            .filter(value -> value.kind() != Kind.NULL)
                            .distinct()
                            .toList()));
        }
        Set<List<Value>> taken = new HashSet<>();
        // The refusal may have ended the transaction. And a value is taken also by an item that middleware hides.
        call.stores()
                .store(call.node())
                .bare()
                .find(call.context().outsideTransactions(), Query.where(candidates), item -> {
                    if (!replacing
                            || !item.id().equals(refusal.items().getFirst().id())) {
                        taken.add(index.valuesIn(item.document()));
                    }
                });
        return taken;
    }
}
