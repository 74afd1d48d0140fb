package dev.lamina.internal.middleware;

import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.time.Clock;
import java.time.Instant;

/**
 * Marks items as deleted instead of removing them. Marked items are hidden, except from a filter that asks for them.
 *
 * @param purges whether a delete with such a filter removes them
 */
public record SoftDelete(Clock clock, boolean purges) implements Middleware {
    public static final String MARK = Item.DELETED;

    /** This member marks a deleted item that can no longer be restored. It is part of the stored layout. */
    public static final String ORPHANED = "_orphaned";

    public static final Filter DELETED = new Filter.Where(FieldPath.of(MARK), new Condition.Exists(true));
    public static final Filter LIVE = new Filter.Where(FieldPath.of(MARK), new Condition.Exists(false));

    /** An existing MongoDB collection may have a member of its own with the mark's name, such as {@code _deleted: false}. */
    private static final String TIME_OF_DELETION = "^[0-9-]{10}T[0-9:]{8}\\.[0-9]{3}Z$";

    /** Matches the items that Lamina itself has marked. */
    public static final Filter MARKED = new Filter.Where(FieldPath.of(MARK), new Condition.Regex(TIME_OF_DELETION));

    public static final Filter UNMARKED =
            LIVE.or(new Filter.Where(FieldPath.of(MARK), new Condition.NotRegex(TIME_OF_DELETION)));

    /**
     * Serves a resource that once had soft delete. It hides the items that were marked then, and deletes other items
     * permanently.
     */
    public static final Middleware FORMER = next -> new ExistingItemsStorer(next) {
        @Override
        protected Filter existing(Context context, Filter asked) {
            return UNMARKED;
        }
    };

    /** Returns a filter for the items that were deleted at or before a time. The index on the mark serves it. */
    public static Filter deletedBy(Instant time) {
        return DELETED.and(new Filter.Where(
                FieldPath.of(MARK),
                new Condition.Compare(Comparison.AT_MOST, Value.of(time).plain())));
    }

    @Override
    public Storer wrap(Storer next) {
        return new ExistingItemsStorer(next) {
            @Override
            protected Filter existing(Context context, Filter asked) {
                return asked.conjuncts().contains(DELETED) ? Filter.all() : LIVE;
            }

            @Override
            public long delete(Context context, Query query) {
                if (purges && query.filter().conjuncts().contains(DELETED)) {
                    return next.delete(context, query);
                }
                return inPortions(
                        context,
                        query.and(LIVE),
                        (inside, items) -> items.stream()
                                .filter(item -> next.replace(
                                                inside,
                                                item.with(item.document().with(MARK, clock.instant())),
                                                item.unchanged())
                                        .isPresent())
                                .count());
            }
        };
    }
}
