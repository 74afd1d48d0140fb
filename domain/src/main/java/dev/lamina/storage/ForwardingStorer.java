package dev.lamina.storage;

import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongBiFunction;

/** Forwards every call to another storer. Middleware extends it and overrides the calls that it changes. */
public abstract class ForwardingStorer implements Storer {
    private static final int ITEMS_PER_PORTION = 1_000;

    private final Storer next;

    protected ForwardingStorer(Storer next) {
        this.next = next;
    }

    @Override
    public Layout layout() {
        return next.layout();
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        next.find(context, query, consumer);
    }

    @Override
    public long count(Context context, Filter filter) {
        return next.count(context, filter);
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return next.insert(context, items);
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return next.replace(context, item, expected);
    }

    @Override
    public long delete(Context context, Query query) {
        return next.delete(context, query);
    }

    @Override
    public <T> T transaction(Context context, Function<Context, T> work) {
        return next.transaction(context, work);
    }

    /**
     * Helps a delete that must know its items. It locks the matching items and passes them to the action in batches,
     * all in one transaction.
     *
     * @return the sum of the action's results
     */
    protected final long inPortions(Context context, Query query, ToLongBiFunction<Context, List<Item>> action) {
        return transaction(context, inside -> {
            List<Value> ids = new ArrayList<>();
            List<Item> first = new ArrayList<>();
            next.find(inside, query.hold(Query.Hold.EXCLUSIVE), item -> {
                if (first.size() < ITEMS_PER_PORTION) {
                    first.add(item);
                } else {
                    ids.add(item.id());
                }
            });
            long sum = first.isEmpty() ? 0 : action.applyAsLong(inside, first);
            for (List<Value> some : Lists.partition(ids, ITEMS_PER_PORTION)) {
                Filter batch = Filter.in(FieldPath.ID, some);
                sum += action.applyAsLong(inside, next.list(inside, Query.where(batch.and(query.filter()))));
            }
            return sum;
        });
    }

    /** Deletes those items of a batch that still match the query's filter. */
    protected final long deleteExactly(Context context, Query query, List<Item> items) {
        return next.delete(context, Query.where(Item.withIdsOf(items).and(query.filter())));
    }

    /** Final, so that overriding {@link #find} covers every read. */
    @Override
    public final List<Item> list(Context context, Query query) {
        return Storer.super.list(context, query);
    }
}
