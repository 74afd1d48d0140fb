package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Reads and writes the items of one resource. {@code dev.lamina.testkit.StorerContract} tests these rules:
 *
 * <ul>
 *   <li>Any number of threads may call at once. Each call is atomic, and one that throws changes nothing.
 *   <li>A write has reached stable storage when it returns, or else when the context's transaction does.
 *   <li>An item comes back equal to what went in, with its tag, its time and members that the layout does not name.
 *   <li>Filters and orders mean what {@link Filter} and {@link SortKey} say. {@link FieldPath#TAG} is the item's tag.
 *   <li>Failures are {@link LaminaException}s: deadline exceeded, unavailable, or unsupported.
 * </ul>
 */
public interface Storer {
    /** Holds an item, and the tag of the stored one that it is to replace. */
    @Internal
    record Replacement(Item item, String expectedTag) {}

    Layout layout();

    /**
     * Hands each item of the query to the consumer, in order, without holding them all. With groups, the items of one
     * group are in order, and groups may interleave. The consumer must not call a store; it may throw to stop the find.
     */
    void find(Context context, Query query, Consumer<Item> consumer);

    long count(Context context, Filter filter);

    /**
     * Hands each row of an aggregation to the consumer, in any order. A row has a value for each group, and then one for each measure.
     * Middleware does not forward this call, so it cannot go around a guard on {@link #find}. The consumer must not call a store.
     *
     * @return false if this storer cannot run the aggregation. It has then given no row, and the caller reads the items instead
     */
    @Internal
    default boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        return false;
    }

    /**
     * Stores all of the items or none.
     *
     * @return them as they were stored, in the same order
     * @throws DuplicateException when an id or the values of a unique index are taken, also by another of these
     */
    List<Item> insert(Context context, List<Item> items);

    /**
     * Replaces the item that has this item's id, if the stored one matches the filter. The check and the write are
     * atomic.
     *
     * @return the item as it was stored; empty when there is no such item, or it does not match
     * @throws DuplicateException when the values of a unique index are taken
     */
    Optional<Item> replace(Context context, Item item, Filter expected);

    /**
     * Replaces those of several different items that still have the expected tag. It need not be atomic, and may pass over
     * an item that is locked.
     *
     * @return the ids of the items that were replaced
     */
    @Internal
    default Set<Value> replaceUnchanged(Context context, List<Replacement> replacements) {
        return replacements.stream()
                .flatMap(each ->
                        replace(context, each.item(), Filter.in(FieldPath.TAG, List.of(Value.of(each.expectedTag()))))
                                .stream())
                .map(Item::id)
                .collect(Collectors.toSet());
    }

    /**
     * Deletes the items that a find with this query would return. The query has no groups.
     *
     * @return how many were deleted
     */
    long delete(Context context, Query query);

    /**
     * Returns the top-level fields whose order treats different texts as equal, as PostgreSQL's {@code citext} does.
     * Equality is still exact on those fields, so that an access rule never matches more than it names.
     */
    @Internal
    default Set<String> looseFields() {
        return Set.of();
    }

    /** Returns the items of a query as a list. */
    default List<Item> list(Context context, Query query) {
        List<Item> items = new ArrayList<>();
        find(context, query, items::add);
        return items;
    }

    /** Runs work in a transaction of the resource's storage, for middleware that makes several calls. */
    default <T> T transaction(Context context, Function<Context, T> work) {
        return work.apply(context);
    }
}
