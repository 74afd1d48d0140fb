package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Describes which items to get from a store, by a filter, an order, a start position, an offset and a limit. It is
 * immutable. Start from {@link #where}.
 */
public final class Query {
    /** Lists the locks that a query can take on its items until the transaction ends. */
    public enum Hold {
        NONE,
        /** Others cannot delete the items. */
        EXISTENCE,
        /** Others cannot change, delete or lock the items. */
        EXCLUSIVE
    }

    /**
     * Applies the offset and the limit separately to the items that have each of these distinct values in a scalar
     * field.
     */
    public record Groups(FieldPath field, List<Value> values) {
        public Groups {
            values = List.copyOf(values);
        }
    }

    private final Filter filter;
    private final List<SortKey> order;
    private final List<Value> after;
    private final long offset;
    private final OptionalLong limit;
    private final Optional<Groups> groups;
    private final Hold hold;
    private final boolean withHidden;
    private final Map<FieldPath, RelatedField> relatedKeys;
    private final Optional<Embeds> embeds;

    private Query(
            Filter filter,
            List<SortKey> order,
            List<Value> after,
            long offset,
            OptionalLong limit,
            Optional<Groups> groups,
            Hold hold,
            boolean withHidden,
            Map<FieldPath, RelatedField> relatedKeys,
            Optional<Embeds> embeds) {
        if (offset < 0 || limit.orElse(0) < 0) {
            throw new IllegalArgumentException("a window cannot be negative");
        }
        if (!after.isEmpty() && (after.size() != order.size() || groups.isPresent())) {
            throw new IllegalArgumentException("a position needs a value for each key of the order, and no groups");
        }
        this.filter = filter;
        this.order = order;
        this.after = after;
        this.offset = offset;
        this.limit = limit;
        this.groups = groups;
        this.hold = hold;
        this.withHidden = withHidden;
        this.relatedKeys = relatedKeys;
        this.embeds = embeds;
    }

    /** Returns a query for all matching items, ordered by id. */
    public static Query where(Filter filter) {
        return new Query(
                filter,
                List.of(SortKey.BY_ID),
                List.of(),
                0,
                OptionalLong.empty(),
                Optional.empty(),
                Hold.NONE,
                false,
                Map.of(),
                Optional.empty());
    }

    public Filter filter() {
        return filter;
    }

    public Query filter(Filter other) {
        return new Query(other, order, after, offset, limit, groups, hold, withHidden, relatedKeys, embeds);
    }

    /** Narrows the filter. */
    public Query and(Filter more) {
        return filter(filter.and(more));
    }

    /** Returns the sort keys, each a scalar field of one kind. The last is the id. */
    public List<SortKey> order() {
        return order;
    }

    public Query order(List<SortKey> keys) {
        return new Query(
                filter, SortKey.total(keys), after, offset, limit, groups, hold, withHidden, relatedKeys, embeds);
    }

    /** Returns the position that the items come after, as one value for each key of the order; empty from the start. */
    public List<Value> after() {
        return after;
    }

    public Query after(List<Value> position) {
        return new Query(
                filter, order, List.copyOf(position), offset, limit, groups, hold, withHidden, relatedKeys, embeds);
    }

    public long offset() {
        return offset;
    }

    public Query offset(long skipped) {
        return new Query(filter, order, after, skipped, limit, groups, hold, withHidden, relatedKeys, embeds);
    }

    public OptionalLong limit() {
        return limit;
    }

    public Query limit(long most) {
        return new Query(
                filter, order, after, offset, OptionalLong.of(most), groups, hold, withHidden, relatedKeys, embeds);
    }

    public Optional<Groups> groups() {
        return groups;
    }

    public Query per(FieldPath field, List<Value> values) {
        return new Query(
                filter,
                order,
                after,
                offset,
                limit,
                Optional.of(new Groups(field, values)),
                hold,
                withHidden,
                relatedKeys,
                embeds);
    }

    public Hold hold() {
        return hold;
    }

    public Query hold(Hold wanted) {
        return new Query(filter, order, after, offset, limit, groups, wanted, withHidden, relatedKeys, embeds);
    }

    /** Tells whether a find also gives softly deleted and expired items, so that access rules can be tested against them. */
    @Internal
    public boolean includesHidden() {
        return withHidden;
    }

    @Internal
    public Query includingHidden() {
        return new Query(filter, order, after, offset, limit, groups, hold, true, relatedKeys, embeds);
    }

    /** Returns the sort keys that are fields of related items, by their paths in the {@link #order}. */
    @Internal
    public Map<FieldPath, RelatedField> relatedKeys() {
        return relatedKeys;
    }

    @Internal
    public Query relatedKeys(Map<FieldPath, RelatedField> keys) {
        return new Query(filter, order, after, offset, limit, groups, hold, withHidden, Map.copyOf(keys), embeds);
    }

    @Internal
    public Optional<Embeds> embeds() {
        return embeds;
    }

    @Internal
    public Query embeds(Embeds wanted) {
        return new Query(
                filter, order, after, offset, limit, groups, hold, withHidden, relatedKeys, Optional.of(wanted));
    }

    /** Returns a query for all matches of the filter, ordered by id, that takes no lock and sees the same items as this one. */
    @Internal
    public Query unwindowed() {
        return new Query(
                filter,
                List.of(SortKey.BY_ID),
                List.of(),
                0,
                OptionalLong.empty(),
                Optional.empty(),
                Hold.NONE,
                withHidden,
                Map.of(),
                Optional.empty());
    }

    /** Tells whether the offset or the limit may leave out a match. */
    public boolean isWindowed() {
        return offset > 0 || limit.isPresent();
    }

    /** Returns the offset plus the limit, which is the most matches that a store must read. */
    public long end() {
        long end = offset + limit.orElse(Long.MAX_VALUE);
        return end < 0 ? Long.MAX_VALUE : end;
    }

    /**
     * Splits the filter and the start position into disjoint filters, in sort order. Each is one range of an index on
     * the sort keys, so a late page costs the same as the first, however many ties there are.
     */
    public List<Filter> ranges() {
        if (after.isEmpty()) {
            return List.of(filter);
        }
        List<Filter> ranges = new ArrayList<>();
        for (int last = order.size() - 1; last >= 0; last--) {
            Filter tied = filter;
            for (int i = 0; i < last; i++) {
                tied = tied.and(clause(order.get(i), new Condition.In(List.of(after.get(i)))));
            }
            for (Condition condition : beyond(order.get(last), after.get(last))) {
                ranges.add(tied.and(clause(order.get(last), condition)));
            }
        }
        return ranges.isEmpty() ? List.of(new Filter.Or(List.of())) : ranges;
    }

    private Filter clause(SortKey key, Condition condition) {
        RelatedField related = relatedKeys.get(key.path());
        if (related == null) {
            return new Filter.Where(key.path(), condition);
        }
        return condition.equals(new Condition.In(List.of(NullValue.NULL)))
                ? related.isNull()
                : related.meets(condition);
    }

    private static List<Condition> beyond(SortKey key, Value value) {
        if (value instanceof NullValue) {
            return key.descending() ? List.of() : List.of(new Condition.NotIn(List.of(NullValue.NULL)));
        }
        List<Condition> conditions = new ArrayList<>();
        if (!(value instanceof BooleanValue flag)) {
            conditions.add(new Condition.Compare(key.descending() ? Comparison.LESS : Comparison.GREATER, value));
        } else if (flag.value() == key.descending()) {
            conditions.add(new Condition.In(List.of(Value.of(!flag.value()))));
        }
        if (key.descending() && !key.path().equals(FieldPath.ID)) {
            conditions.add(new Condition.In(List.of(NullValue.NULL)));
        }
        return conditions;
    }

    @Override
    public String toString() {
        return "Query[%s, order=%s, after=%s, offset=%d, limit=%s, groups=%s%s]"
                .formatted(filter, order, after, offset, limit, groups, withHidden ? ", including hidden" : "");
    }
}
