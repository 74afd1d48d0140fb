package dev.lamina.testkit;

import dev.lamina.model.Aggregation;
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Aggregation.Period;
import dev.lamina.model.Aggregation.Statistic;
import dev.lamina.model.RelatedField;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.IsoFields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs an aggregation in the simplest way, as a reference for the stores. It shares no code with them, and follows no references. */
record ReferenceAggregator(Shape shape, Aggregation aggregation) {

    /** Returns the rows for some stored documents. */
    List<List<Value>> rows(List<ObjectValue> documents) {
        Map<List<Value>, List<ObjectValue>> members = new LinkedHashMap<>();
        if (aggregation.groups().isEmpty()) {
            members.put(List.of(), new ArrayList<>());
        }
        for (ObjectValue document : documents) {
            if (ReferenceEvaluator.matches(aggregation.filter(), document.plain())) {
                keys(document)
                        .forEach(key -> members.computeIfAbsent(key, first -> new ArrayList<>())
                                .add(document));
            }
        }
        return members.entrySet().stream()
                .map(group -> Stream.concat(
                                group.getKey().stream(),
                                aggregation.measures().stream().map(measure -> measure(measure, group.getValue())))
                        .toList())
                .toList();
    }

    /** Spells each sum of a row in one way. Only a sum of decimals keeps its trailing zeros. */
    List<Value> normalized(List<Value> row) {
        List<Value> same = new ArrayList<>(row);
        for (int i = 0; i < aggregation.measures().size(); i++) {
            Measure measure = aggregation.measures().get(i);
            int column = aggregation.groups().size() + i;
            if (measure.statistic() == Statistic.SUM) {
                BigDecimal sum = new BigDecimal(row.get(column).asString());
                boolean ofNumbers = measure.field().orElseThrow().kind() == Kind.NUMBER;
                same.set(column, Value.of((ofNumbers ? sum.stripTrailingZeros() : sum).toPlainString()));
            }
        }
        return same;
    }

    private List<List<Value>> keys(ObjectValue document) {
        List<List<Value>> keys = List.of(List.of());
        for (Group group : aggregation.groups()) {
            List<Value> found = values(group.field(), document).stream()
                    .flatMap(value -> group.period().isEmpty()
                            ? Stream.of(value)
                            : label(group.period().get(), value).stream())
                    .distinct()
                    .toList();
            List<Value> choices = found.isEmpty() ? List.of(NullValue.NULL) : found;
            keys = keys.stream()
                    .flatMap(key -> choices.stream()
                            .map(value -> Stream.concat(key.stream(), Stream.of(value))
                                    .toList()))
                    .toList();
        }
        return keys;
    }

    private List<Value> values(RelatedField field, ObjectValue document) {
        boolean entersArrays = shape.scalarKind(field.field()).isEmpty();
        List<Value> reached = List.of(document);
        for (String key : field.field().keys()) {
            reached = reached.stream()
                    .filter(holder -> holder instanceof ObjectValue object && object.has(key))
                    .map(holder -> holder.asObject().get(key))
                    .flatMap(member -> entersArrays && member instanceof ListValue list
                            ? list.elements().stream()
                            : Stream.of(member))
                    .toList();
        }
        return reached.stream().filter(value -> value.kind() == field.kind()).toList();
    }

    private Optional<Value> label(Period period, Value value) {
        LocalDateTime time;
        try {
            time = value instanceof TimeValue instant
                    ? LocalDateTime.ofInstant(instant.value(), aggregation.zone())
                    : LocalDate.parse(value.asString()).atStartOfDay();
        } catch (DateTimeParseException noDate) {
            return Optional.empty();
        }
        return Optional.of(Value.of(
                switch (period) {
                    case YEAR -> String.format(Locale.ROOT, "%04d", time.getYear());
                    case MONTH -> String.format(Locale.ROOT, "%04d-%tm", time.getYear(), time);
                    case WEEK ->
                        String.format(
                                Locale.ROOT,
                                "%04d-W%02d",
                                time.get(IsoFields.WEEK_BASED_YEAR),
                                time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
                    case DAY -> String.format(Locale.ROOT, "%04d-%tm-%<td", time.getYear(), time);
                    case HOUR -> String.format(Locale.ROOT, "%04d-%tm-%<tdT%<tH", time.getYear(), time);
                }));
    }

    private Value measure(Measure measure, List<ObjectValue> documents) {
        List<Value> values = measure.field().stream()
                .flatMap(field -> documents.stream().flatMap(document -> values(field, document).stream()))
                .toList();
        Comparator<Value> order = Comparator.comparing(Value::plain, ReferenceEvaluator::compare);
        return switch (measure.statistic()) {
            case COUNT -> Value.of(documents.size());
            case COUNT_VALUES -> Value.of(values.size());
            case DISTINCT -> Value.of(values.stream().distinct().count());
            case SUM ->
                Value.of(values.stream()
                        .filter(value -> !(value instanceof StringValue text)
                                || text.value().matches("-?[0-9]{1,400}(\\.[0-9]{1,400})?"))
                        .map(value ->
                                new BigDecimal(value instanceof StringValue text ? text.value() : value.toString()))
                        .reduce(BigDecimal.ZERO, BigDecimal::add)
                        .toPlainString());
            case MIN -> values.stream().min(order).orElse(NullValue.NULL);
            case MAX -> values.stream().max(order).orElse(NullValue.NULL);
        };
    }
}
