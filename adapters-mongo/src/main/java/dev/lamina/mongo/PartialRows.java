package dev.lamina.mongo;

import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Aggregation.Period;
import dev.lamina.model.Aggregation.Statistic;
import dev.lamina.model.RelatedField;
import dev.lamina.query.mongo.AggregationPipeline;
import dev.lamina.shape.Shape;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/** Merges the results of an {@link AggregationPipeline} into rows as they arrive. It holds no more rows than the aggregation asks for. */
final class PartialRows {
    private final Aggregation aggregation;
    private final Shape shape;
    private final List<RelatedField> distinctFields;
    private final Map<List<Value>, List<Tally>> rows = new HashMap<>();

    /** Holds each value of the current run with the tally that has counted it. No later run has those values. */
    private final Set<Map.Entry<Tally, Value>> counted = new HashSet<>();

    private Value run = NullValue.NULL;

    PartialRows(Aggregation aggregation, Shape shape) {
        this.aggregation = aggregation;
        this.shape = shape;
        this.distinctFields = AggregationPipeline.distinctFields(aggregation);
        if (aggregation.groups().isEmpty()) {
            rows.put(List.of(), newTallies());
        }
    }

    void add(BsonDocument stored) {
        ObjectValue partial = BsonValues.read(stored).asObject();
        ObjectValue key = member(partial, "_id") instanceof ObjectValue members ? members : ObjectValue.EMPTY;
        if (!run.equals(member(key, AggregationPipeline.RUN))) {
            run = member(key, AggregationPipeline.RUN);
            counted.clear();
        }
        for (List<Value> groups : groupsOf(key)) {
            if (rows.size() < aggregation.mostRows() || rows.containsKey(groups)) {
                add(rows.computeIfAbsent(groups, first -> newTallies()), partial, key);
            }
        }
    }

    void forEach(Consumer<List<Value>> consumer) {
        rows.forEach((groups, tallies) ->
                consumer.accept(Stream.concat(groups.stream(), tallies.stream().map(Tally::result))
                        .toList()));
    }

    private static Value member(ObjectValue object, String name) {
        return object.members().getOrDefault(name, NullValue.NULL);
    }

    private List<Tally> newTallies() {
        return aggregation.measures().stream()
                .map(measure -> new Tally(measure.statistic()))
                .toList();
    }

    private void add(List<Tally> tallies, ObjectValue partial, ObjectValue key) {
        long items = member(partial, AggregationPipeline.COUNT).asLong();
        int pass = member(key, AggregationPipeline.PASS) instanceof IntegerValue number ? (int) number.value() : 0;
        for (int i = 0; i < tallies.size(); i++) {
            Measure measure = aggregation.measures().get(i);
            Tally tally = tallies.get(i);
            String name = AggregationPipeline.measureName(i);
            if (measure.statistic() == Statistic.DISTINCT) {
                RelatedField field = distinctFields.get(pass);
                scalar(field, member(key, AggregationPipeline.DISTINCT))
                        .filter(value ->
                                measure.field().equals(Optional.of(field)) && counted.add(Map.entry(tally, value)))
                        .ifPresent(value -> tally.add(value, 1));
            } else if (pass == 0 && measure.field().isEmpty()) {
                tally.merge(Value.of(items));
            } else if (pass == 0) {
                tally.merge(member(partial, name));
                scalar(measure.field().get(), member(key, name)).ifPresent(value -> tally.add(value, items));
            }
        }
    }

    /** Returns the rows that a partial row belongs to. It has several if its key holds a whole array. */
    private List<List<Value>> groupsOf(ObjectValue key) {
        List<List<Value>> all = List.of(List.of());
        for (int i = 0; i < aggregation.groups().size(); i++) {
            List<Value> values = values(aggregation.groups().get(i), member(key, AggregationPipeline.groupName(i)));
            all = all.stream()
                    .flatMap(start -> values.stream()
                            .map(value -> Stream.concat(start.stream(), Stream.of(value))
                                    .toList()))
                    .toList();
        }
        return all;
    }

    private List<Value> values(Group group, Value stored) {
        List<Value> reached = stored instanceof ListValue list && AggregationPipeline.entersArrays(shape, group.field())
                ? list.elements()
                : List.of(stored);
        List<Value> values = reached.stream()
                .flatMap(each -> scalar(group.field(), each)
                        .flatMap(value -> group.period().isEmpty()
                                ? Optional.of(value)
                                : label(group.period().get(), value))
                        .stream())
                .distinct()
                .toList();
        return values.isEmpty() ? List.of(NullValue.NULL) : values;
    }

    /** Returns a value as an item would show it, if that is of its field's kind. */
    private static Optional<Value> scalar(RelatedField field, Value stored) {
        Value value = field.kind() != Kind.TIME
                ? stored.plain()
                : stored instanceof StringValue text
                        ? TimeValue.fromText(text.value())
                                .map(Value.class::cast)
                                .orElse(text)
                        : stored;
        return value.kind() == field.kind() ? Optional.of(value) : Optional.empty();
    }

    private Optional<Value> label(Period period, Value value) {
        try {
            return Optional.of(Value.of(period.label(
                    value instanceof TimeValue time
                            ? LocalDateTime.ofInstant(time.value(), aggregation.zone())
                            : LocalDate.parse(value.asString()).atStartOfDay())));
        } catch (DateTimeParseException noDate) {
            return Optional.empty();
        }
    }

    /** Holds one measure of one row. */
    private static final class Tally {
        private final Statistic statistic;
        private BigDecimal total = BigDecimal.ZERO;
        private Value extreme = NullValue.NULL;

        Tally(Statistic statistic) {
            this.statistic = statistic;
        }

        /** Takes in what the server has computed, which is null if it had no values. */
        void merge(Value result) {
            if (result instanceof NullValue) {
                return;
            }
            switch (statistic) {
                case COUNT, COUNT_VALUES, DISTINCT, SUM -> total = total.add(BigDecimal.valueOf(result.asLong()));
                case MIN, MAX -> add(result, 1);
            }
        }

        /** Takes in a value that so many items have. */
        void add(Value value, long items) {
            switch (statistic) {
                case COUNT, COUNT_VALUES, DISTINCT -> total = total.add(BigDecimal.valueOf(items));
                case SUM -> total = total.add(number(value).multiply(BigDecimal.valueOf(items)));
                case MIN, MAX -> {
                    if (extreme instanceof NullValue
                            || ValueOrder.compare(value, extreme) < 0 == (statistic == Statistic.MIN)) {
                        extreme = value;
                    }
                }
            }
        }

        private static BigDecimal number(Value value) {
            if (value instanceof StringValue text) {
                return ComparisonKeys.isDecimal(text.value()) ? new BigDecimal(text.value()) : BigDecimal.ZERO;
            }
            return new BigDecimal(value.toString());
        }

        Value result() {
            return switch (statistic) {
                case COUNT, COUNT_VALUES, DISTINCT -> Value.of(total.longValueExact());
                case SUM -> Value.of(total.toPlainString());
                case MIN, MAX -> extreme;
            };
        }
    }
}
