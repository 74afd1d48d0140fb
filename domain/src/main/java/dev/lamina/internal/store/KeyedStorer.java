package dev.lamina.internal.store;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.internal.keys.KeyedFields;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Stores the derived values with each item, and runs queries on them. It lies beneath all middleware, whose filters name the fields. */
final class KeyedStorer extends ForwardingStorer {
    private final Storer next;
    private final KeyedQueries queries;

    KeyedStorer(Storer next, KeyedQueries queries) {
        super(next);
        this.next = next;
        this.queries = queries;
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        next.find(context, queries.query(query), consumer);
    }

    @Override
    public long count(Context context, Filter filter) {
        return next.count(context, queries.filter(filter));
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        return new KeyedAggregation(next, queries, context, aggregation).run(rows);
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        for (Index index : uncheckableIndexes()) {
            if (items.stream().anyMatch(item -> !valuesIn(index, item).contains(NullValue.NULL))) {
                index.keyedPaths().forEach(queries.backfills().orElseThrow()::requireKeysOf);
            }
        }
        return next.insert(context, items.stream().map(this::withDerivedValues).toList());
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        uncheckableIndexes().forEach(index -> requireUniqueByScan(context, index, item));
        return next.replace(context, withDerivedValues(item), queries.filter(expected));
    }

    /** Values that differ only in case stop a migration, so it must be possible to change them before it. */
    private void requireUniqueByScan(Context context, Index index, Item item) {
        List<Value> values = valuesIn(index, item);
        Predicate<Item> holdsThem = other -> layout().holdsUniqueValues(other.document())
                && valuesIn(index, other).equals(values);
        if (values.contains(NullValue.NULL)
                || !holdsThem.test(item)
                || next.list(context, Query.where(Item.withIdsOf(List.of(item)))).stream()
                        .allMatch(holdsThem)) {
            return;
        }
        next.find(context, Query.where(Filter.all()), other -> {
            if (holdsThem.test(other) && !other.id().equals(item.id())) {
                throw new LaminaException(
                        Failure.DUPLICATE,
                        "A unique value is already taken",
                        Issues.of(index.fields(), "already taken"));
            }
        });
    }

    @Override
    public long delete(Context context, Query query) {
        return next.delete(context, queries.query(query));
    }

    private Item withDerivedValues(Item item) {
        return queries.backfills().isEmpty()
                ? item
                : item.with(queries.node().derived().addTo(DerivedValues.removeFrom(item.document())));
    }

    /**
     * Returns the unique indexes that do not cover all stored items yet, so that a new value cannot be checked. An index whose decimals have
     * keys only for its sake is left out. The first release allowed it, and its index on the spellings still holds.
     */
    private List<Index> uncheckableIndexes() {
        Shape root = queries.node().shape();
        return queries.backfills()
                .map(backfills -> layout().indexes().stream()
                        .filter(index -> index.unique() && backfills.lacksKeysOf(index))
                        .filter(index -> index.keyedPaths().stream()
                                .anyMatch(path -> KeyedFields.isStoredFor(
                                        Forms.elementAt(root, path.unkeyed().keys()))))
                        .toList())
                .orElse(List.of());
    }

    private List<Value> valuesIn(Index index, Item item) {
        return index.valuesIn(queries.node().derived().keys().addTo(item.document()));
    }
}
