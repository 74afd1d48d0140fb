package dev.lamina.internal.store;

import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.keys.KeyedFields;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.model.RelatedField;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Context;
import dev.lamina.storage.Storer;
import dev.lamina.value.NullValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Runs an aggregation on the keys of the fields that have them. A key cannot be shown, so each one in the result is then replaced by
 * its least spelling among the matching items.
 */
record KeyedAggregation(Storer store, KeyedQueries queries, Context context, Aggregation asked) {
    private static final int KEYS_PER_LOOKUP = 5_000;

    /** @return false if the store cannot run it, or if an item has changed between the two queries */
    boolean run(Consumer<List<Value>> consumer) {
        Map<Integer, RelatedField> shown = shownFields();
        if (Stream.concat(
                        shown.values().stream(),
                        asked.measures().stream()
                                .filter(KeyedAggregation::compares)
                                .flatMap(measure -> measure.field().stream()))
                .anyMatch(this::isDecimalWithoutKey)) {
            return false;
        }
        shown.values().removeIf(field -> !keysOf(field).hasKey(field.field()));
        Aggregation keyed = new Aggregation(
                queries.filter(asked.filter()),
                asked.groups().stream()
                        .map(group -> new Aggregation.Group(
                                queries.field(group.field(), group.period().isEmpty()), group.period()))
                        .toList(),
                asked.measures().stream()
                        .map(measure -> new Aggregation.Measure(
                                measure.statistic(),
                                measure.field().map(field -> queries.field(field, compares(measure)))))
                        .toList(),
                asked.zone(),
                asked.mostRows());
        if (shown.isEmpty()) {
            return store.aggregate(context, keyed, consumer);
        }
        List<List<Value>> rows = new ArrayList<>();
        boolean isWhole = store.aggregate(context, keyed, row -> {
                    if (rows.size() < asked.mostRows()) {
                        rows.add(new ArrayList<>(row));
                    }
                })
                && shown.entrySet().stream()
                        .allMatch(column -> spell(rows, column.getKey(), column.getValue(), keyed.filter()));
        if (isWhole) {
            rows.forEach(consumer);
        }
        return isWhole;
    }

    /** Returns the fields whose values a row shows, by their column. */
    private Map<Integer, RelatedField> shownFields() {
        Map<Integer, RelatedField> shown = new LinkedHashMap<>();
        int column = 0;
        for (Aggregation.Group group : asked.groups()) {
            if (group.period().isEmpty()) {
                shown.put(column, group.field());
            }
            column++;
        }
        for (Aggregation.Measure measure : asked.measures()) {
            if (compares(measure) && measure.statistic() != Aggregation.Statistic.DISTINCT) {
                shown.put(column, measure.field().orElseThrow());
            }
            column++;
        }
        return shown;
    }

    private static boolean compares(Aggregation.Measure measure) {
        return switch (measure.statistic()) {
            case DISTINCT, MIN, MAX -> true;
            case COUNT, COUNT_VALUES, SUM -> false;
        };
    }

    /** A store would compare such a field as text. */
    private boolean isDecimalWithoutKey(RelatedField field) {
        ResourceNode holder = queries.holderOf(field).node();
        return holder.layout().table().isEmpty()
                && Forms.elementAt(holder.shape(), field.field().keys()).is(Trait.DECIMAL)
                && !keysOf(field).hasKey(field.field());
    }

    private KeyedFields keysOf(RelatedField field) {
        return queries.holderOf(field).node().derived().keys();
    }

    /** Replaces the keys in one column, and tells whether it has found a spelling for each. */
    private boolean spell(List<List<Value>> rows, int column, RelatedField field, Filter filter) {
        List<Value> wanted = rows.stream()
                .map(row -> row.get(column))
                .filter(StringValue.class::isInstance)
                .distinct()
                .toList();
        Map<Value, Value> spellings = new HashMap<>();
        List<Aggregation.Group> bySpelling =
                List.of(new Aggregation.Group(queries.field(field, false), Optional.empty()));
        for (List<Value> some : Lists.partition(wanted, KEYS_PER_LOOKUP)) {
            Set<Value> keys = Set.copyOf(some);
            Filter withKeys = filter.and(queries.field(field, true).meets(new Condition.In(some)));
            store.aggregate(
                    context,
                    new Aggregation(
                            withKeys, bySpelling, List.of(Aggregation.Measure.COUNT), asked.zone(), Long.MAX_VALUE),
                    row -> {
                        Value key = keysOf(field).keyOf(field.field(), row.getFirst());
                        if (keys.contains(key)) {
                            spellings.merge(key, row.getFirst(), BinaryOperator.minBy(ValueOrder::compare));
                        }
                    });
        }
        rows.forEach(row -> row.set(column, spellings.getOrDefault(row.get(column), NullValue.NULL)));
        return spellings.size() == wanted.size();
    }
}
