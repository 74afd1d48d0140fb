package dev.lamina.query.sql;

import dev.lamina.internal.BoundedCache;
import dev.lamina.model.Condition;
import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the selects of one table by the shape of their query, so that a request only binds its values. The shape is the
 * query without its <em>operands</em>, which are the single texts, integers and times that it compares fields with.
 *
 * <p>A new shape is translated with a marker in place of each operand. It is remembered only if each marker then is a
 * parameter of its own, which shows that the text does not depend on it.
 */
final class SqlTemplates {
    private static final int CAPACITY = 64;
    private static final int MAX_CLAUSES = 32;
    private static final int LONGEST_TEXT = 8_000;
    private static final Instant FIRST_MARKER_TIME = Instant.parse("0000-01-01T00:00:00Z");

    /** Returns the parameter for an operand, or null if the SQL text may depend on its value. */
    interface Binder {
        @Nullable
        Object parameter(FieldPath path, Value operand);
    }

    /** @param sources for each parameter the index of its operand, or -1 if it is constant */
    private record Template(Sql marked, List<Integer> sources) {
        Sql bind(List<Object> operands) {
            Object[] parameters = marked.parameters().toArray();
            for (int i = 0; i < parameters.length; i++) {
                parameters[i] = sources.get(i) < 0 ? parameters[i] : operands.get(sources.get(i));
            }
            return new Sql(marked.text(), List.of(parameters), marked.needsOwnPlan());
        }
    }

    private final BoundedCache<List<Object>, Optional<Template>> byShape = new BoundedCache<>(CAPACITY);
    private final Binder binder;
    private final Function<Query, Sql> translator;

    SqlTemplates(Binder binder, Function<Query, Sql> translator) {
        this.binder = binder;
        this.translator = translator;
    }

    Sql select(Query query) {
        Split split = new Split();
        Query marked = split.query(query);
        Optional<Template> template = split.isCacheable
                ? byShape.get(split.shape, shape -> template(marked, split.markers))
                : Optional.empty();
        return template.isPresent() ? template.get().bind(split.operands) : translator.apply(query);
    }

    private Optional<Template> template(Query marked, List<Supplier<@Nullable Object>> markers) {
        List<@Nullable Object> bound =
                markers.stream().<@Nullable Object>map(Supplier::get).toList();
        Sql sql = translator.apply(marked);
        boolean areSeparate = bound.stream()
                        .allMatch(marker -> marker != null && sql.parameters().contains(marker))
                && sql.parameters().stream()
                        .allMatch(parameter ->
                                bound.contains(parameter) || parameter instanceof Boolean || parameter instanceof Long);
        return areSeparate && sql.text().length() <= LONGEST_TEXT
                ? Optional.of(new Template(
                        sql, sql.parameters().stream().map(bound::indexOf).toList()))
                : Optional.empty();
    }

    /** Takes the operands out of one query. Each of its methods returns its argument with markers in their place. */
    private final class Split {
        final List<Object> shape = new ArrayList<>();
        final List<Object> operands = new ArrayList<>();
        final List<Supplier<@Nullable Object>> markers = new ArrayList<>();
        boolean isCacheable = true;
        int clauses;

        Query query(Query query) {
            isCacheable &= query.groups().isEmpty() && query.relatedKeys().isEmpty();
            List<Value> after = new ArrayList<>();
            for (Value value : query.after()) {
                after.add(operand(query.order().get(after.size()).path(), value));
            }
            Query marked = query.filter(filter(query.filter())).after(after);
            Collections.addAll(
                    shape, marked.filter(), query.order(), after, query.offset(), query.limit(), query.hold());
            return query.embeds().isPresent()
                    ? marked.embeds(embeds(query.embeds().get()))
                    : marked;
        }

        private Embeds embeds(Embeds embeds) {
            List<Embeds.Embed> marked = new ArrayList<>();
            shape.add(embeds.shown());
            for (Embeds.Embed embed : embeds.all()) {
                Filter holders = filter(embed.holders());
                Collections.addAll(shape, embed.holder(), holders, embed.local(), embed.resource(), embed.remote());
                marked.add(new Embeds.Embed(
                        embed.holder(),
                        holders,
                        embed.local(),
                        embed.resource(),
                        embed.remote(),
                        query(embed.query())));
            }
            return new Embeds(embeds.shown(), marked, embeds.mostItems());
        }

        private Filter filter(Filter filter) {
            isCacheable &= ++clauses <= MAX_CLAUSES;
            return switch (filter) {
                case Filter.And and -> new Filter.And(parts(and.parts()));
                case Filter.Or or -> new Filter.Or(parts(or.parts()));
                case Filter.Where where -> new Filter.Where(where.path(), condition(where));
            };
        }

        private List<Filter> parts(List<Filter> parts) {
            List<Filter> marked = new ArrayList<>(parts.size());
            for (int i = 0; i < parts.size() && isCacheable; i++) {
                marked.add(filter(parts.get(i)));
            }
            return marked;
        }

        private Condition condition(Filter.Where where) {
            Condition condition = where.condition();
            isCacheable &= Join.of(where) == null;
            if (condition instanceof Condition.In in && in.values().size() == 1) {
                return new Condition.In(
                        List.of(operand(where.path(), in.values().getFirst())));
            }
            if (condition instanceof Condition.NotIn notIn && notIn.values().size() == 1) {
                return new Condition.NotIn(
                        List.of(operand(where.path(), notIn.values().getFirst())));
            }
            if (condition instanceof Condition.Compare compare) {
                return new Condition.Compare(compare.comparison(), operand(where.path(), compare.operand()));
            }
            isCacheable &= condition instanceof Condition.Exists;
            return condition;
        }

        /** Null and booleans stay in the shape. No constant parameter equals a marker, because no offset is negative. */
        private Value operand(FieldPath path, Value value) {
            if (value instanceof NullValue || value instanceof BooleanValue) {
                return value;
            }
            int index = operands.size();
            Value marker = value instanceof StringValue
                    ? Value.of("\0" + index)
                    : value instanceof IntegerValue
                            ? Value.of(Long.MIN_VALUE + index)
                            : value instanceof TimeValue ? Value.of(FIRST_MARKER_TIME.plusMillis(index)) : null;
            Object parameter = marker == null ? null : binder.parameter(path, value);
            if (marker == null || parameter == null) {
                isCacheable = false;
                return value;
            }
            operands.add(parameter);
            markers.add(() -> binder.parameter(path, marker));
            return marker;
        }
    }
}
