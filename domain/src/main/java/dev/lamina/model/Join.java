package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.internal.Lists;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tests whether an item has a related item that matches a filter, which is a semi-join in SQL. {@link Filter} is sealed
 * and can get no new case, so a join travels as a clause whose path has a key that no document can have. Only a
 * storage that says that it runs joins is given such a clause.
 *
 * @param local the path of the item's key, which may go through arrays
 * @param resource the path of the related resource
 * @param remote the path of the same key in a related item, which may go through arrays
 * @param filter what a related item must match
 * @param negated whether the item must have no such related item
 * @param isInverse whether the related items hold the reference, and the item is its target
 */
@Internal
public record Join(
        FieldPath local,
        String resource,
        FieldPath remote,
        Visibility visibility,
        Filter filter,
        boolean negated,
        boolean isInverse) {
    /** Stored text never contains U+0000, so no field has this name. */
    private static final String MARKER = "\0join";

    /** Says which of the related items count. */
    public enum Visibility {
        /** Those that the caller may read by id count. */
        READABLE,
        /** Those that the caller may list count. */
        LISTABLE,
        /** Those count that the caller may list under the item, which is their parent. */
        CHILDREN,
        /** All that are neither deleted nor expired count, as they do for an access rule. */
        LIVE,
        /** Every stored item counts, because the filter already excludes the others. */
        STORED,
        /** The related item is the item itself. A negated join of this kind expresses NOT, which filters lack. */
        SELF
    }

    /** Returns a join that follows a reference to its target. */
    public static Join toTarget(FieldPath reference, String resource, FieldPath key, Visibility visibility) {
        return new Join(reference, resource, key, visibility, Filter.all(), false, false);
    }

    /** Returns a join from an item to those that refer to it. */
    public static Join toReferrers(FieldPath key, String resource, FieldPath reference, Visibility visibility) {
        return new Join(key, resource, reference, visibility, Filter.all(), false, true);
    }

    /** Returns the opposite of a filter on whole items. */
    public static Filter not(Filter filter) {
        return new Join(FieldPath.ID, "", FieldPath.ID, Visibility.SELF, filter, true, false).clause();
    }

    /** Returns the join that a clause stands for, or null for an ordinary clause. */
    public static @Nullable Join of(Filter.Where clause) {
        if (!(clause.condition() instanceof Condition.AnyObject related)) {
            return null;
        }
        List<String> keys = clause.path().keys();
        int marker = keys.indexOf(MARKER);
        return marker < 0
                ? null
                : new Join(
                        new FieldPath(keys.subList(0, marker)),
                        keys.get(marker + 1),
                        new FieldPath(keys.subList(marker + 5, keys.size())),
                        Visibility.valueOf(keys.get(marker + 2)),
                        related.filter(),
                        Boolean.parseBoolean(keys.get(marker + 3)),
                        Boolean.parseBoolean(keys.get(marker + 4)));
    }

    public Filter.Where clause() {
        List<String> keys = new ArrayList<>(local.keys());
        keys.addAll(
                List.of(MARKER, resource, visibility.name(), Boolean.toString(negated), Boolean.toString(isInverse)));
        keys.addAll(remote.keys());
        return new Filter.Where(new FieldPath(keys), new Condition.AnyObject(filter));
    }

    public Join matching(Filter other) {
        return new Join(local, resource, remote, visibility, other, negated, isInverse);
    }

    public Join from(FieldPath other) {
        return new Join(other, resource, remote, visibility, filter, negated, isInverse);
    }

    public Join seeing(Visibility other) {
        return new Join(local, resource, remote, other, filter, negated, isInverse);
    }

    public Join opposite() {
        return new Join(local, resource, remote, visibility, filter, !negated, isInverse);
    }

    /** Returns the ordinary clause that means the same, given the keys of the related items that match. */
    public Filter withKeys(Collection<Value> keys) {
        List<Value> values = List.copyOf(keys);
        return new Filter.Where(local, negated ? new Condition.NotIn(values) : new Condition.In(values));
    }

    public static boolean occursIn(Filter filter) {
        return anyIn(filter, join -> true);
    }

    /** Tells whether a join of the filter passes the test. Joins within a join's own filter are not tested. */
    public static boolean anyIn(Filter filter, Predicate<Join> test) {
        return switch (filter) {
            case Filter.And and -> anyIn(and.parts(), test);
            case Filter.Or or -> anyIn(or.parts(), test);
            case Filter.Where clause -> {
                Join join = of(clause);
                yield join != null
                        ? test.test(join)
                        : clause.condition() instanceof Condition.AnyObject element && anyIn(element.filter(), test);
            }
        };
    }

    private static boolean anyIn(List<Filter> filters, Predicate<Join> test) {
        for (Filter filter : filters) {
            if (anyIn(filter, test)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Replaces each join of a filter, but not the joins within a join's own filter.
     *
     * @param replacement is also given the path of the join's local key from the root of the document, which differs
     *     from {@link #local} inside {@code $elemMatch}
     */
    public static Filter replaceIn(Filter filter, BiFunction<Join, FieldPath, Filter> replacement) {
        return replaceIn(filter, List.of(), replacement);
    }

    private static Filter replaceIn(
            Filter filter, List<String> outer, BiFunction<Join, FieldPath, Filter> replacement) {
        Function<List<Filter>, List<Filter>> each = parts ->
                parts.stream().map(part -> replaceIn(part, outer, replacement)).toList();
        return switch (filter) {
            case Filter.And and -> Filter.allOf(each.apply(and.parts()));
            case Filter.Or or -> new Filter.Or(each.apply(or.parts()));
            case Filter.Where clause -> {
                Join join = of(clause);
                if (join != null) {
                    yield replacement.apply(join, new FieldPath(Lists.concat(outer, join.local.keys())));
                }
                yield clause.condition() instanceof Condition.AnyObject element
                        ? new Filter.Where(
                                clause.path(),
                                new Condition.AnyObject(replaceIn(
                                        element.filter(),
                                        Lists.concat(outer, clause.path().keys()),
                                        replacement)))
                        : clause;
            }
        };
    }
}
