package dev.lamina.app.report;

import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.IsoFields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Computes an aggregate from listed items in the simplest way. It shares no code with Lamina's own evaluation. */
record PlainAggregate(List<ObjectValue> items, ZoneId zone) {
    private static final Set<String> DECIMALS = Set.of("price");
    private static final Set<String> IGNORING_CASE = Set.of("brand", "name");

    /** @param function empty for a field itself */
    record Entry(String name, String function, String path) {
        @Override
        public String toString() {
            return name + ":" + (function.isEmpty() ? path : function + "(" + path + ")");
        }

        boolean isOneOf(Set<String> fields) {
            return fields.contains(path.substring(path.lastIndexOf('.') + 1));
        }

        int compare(Value one, Value other) {
            if (one instanceof NullValue || other instanceof NullValue) {
                return Boolean.compare(other instanceof NullValue, one instanceof NullValue);
            }
            if (one.kind() == Kind.NUMBER || isOneOf(DECIMALS)) {
                return number(one).compareTo(number(other));
            }
            Comparator<String> alphabet = Comparator.comparing((String text) -> text.replace('ä', 'a'))
                    .thenComparing(text -> text);
            return isOneOf(IGNORING_CASE)
                    ? alphabet.compare(
                            text(one).toLowerCase(Locale.ROOT), text(other).toLowerCase(Locale.ROOT))
                    : text(one).compareTo(text(other));
        }
    }

    private static String text(Value value) {
        return value.plain() instanceof StringValue text ? text.value() : value.toString();
    }

    private static BigDecimal number(Value value) {
        return new BigDecimal(text(value));
    }

    /** Returns the rows in no order. */
    List<ObjectValue> rows(List<Entry> by, List<Entry> values) {
        Map<ObjectValue, List<ObjectValue>> groups =
                new HashMap<>(by.isEmpty() ? Map.of(ObjectValue.EMPTY, new ArrayList<>()) : Map.of());
        for (ObjectValue item : items) {
            List<ObjectValue> keys = List.of(ObjectValue.EMPTY);
            for (Entry group : by) {
                List<Value> own = valuesOf(item, group.path())
                        .map(value -> group.function().isEmpty() ? spelled(group, value) : label(group, value))
                        .distinct()
                        .toList();
                keys = keys.stream()
                        .flatMap(key -> (own.isEmpty() ? List.<Value>of(NullValue.NULL) : own)
                                .stream().map(value -> key.with(group.name(), value)))
                        .toList();
            }
            keys.forEach(key ->
                    groups.computeIfAbsent(key, first -> new ArrayList<>()).add(item));
        }
        List<ObjectValue> rows = new ArrayList<>();
        groups.forEach((key, members) -> {
            ObjectValue.Builder row = ObjectValue.builder().putAll(key.members());
            values.forEach(value -> row.put(value.name(), measure(value, members)));
            rows.add(row.build());
        });
        return rows;
    }

    private static Stream<Value> valuesOf(Value holder, String path) {
        if (holder instanceof ListValue list) {
            return list.elements().stream().flatMap(element -> valuesOf(element, path));
        }
        if (path.isEmpty()) {
            return Stream.of(holder).filter(value -> !(value instanceof NullValue));
        }
        String[] parts = path.split("\\.", 2);
        return holder instanceof ObjectValue object && object.has(parts[0])
                ? valuesOf(object.get(parts[0]), parts.length == 1 ? "" : parts[1])
                : Stream.empty();
    }

    /** Returns the least spelling of a value among all items. */
    private Value spelled(Entry entry, Value value) {
        return !entry.isOneOf(DECIMALS) && !entry.isOneOf(IGNORING_CASE)
                ? value
                : items.stream()
                        .flatMap(item -> valuesOf(item, entry.path()))
                        .filter(other -> entry.compare(value, other) == 0)
                        .min(Comparator.comparing(PlainAggregate::text))
                        .orElseThrow();
    }

    private Value label(Entry group, Value value) {
        ZonedDateTime time = value instanceof TimeValue instant
                ? instant.value().atZone(zone)
                : LocalDate.parse(value.asString()).atStartOfDay(zone);
        String pattern = Map.of("year", "uuuu", "month", "uuuu-MM", "day", "uuuu-MM-dd", "hour", "uuuu-MM-dd'T'HH")
                .get(group.function());
        return Value.of(
                pattern != null
                        ? time.format(DateTimeFormatter.ofPattern(pattern, Locale.ROOT))
                        : String.format(
                                Locale.ROOT,
                                "%d-W%02d",
                                time.get(IsoFields.WEEK_BASED_YEAR),
                                time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR)));
    }

    private Value measure(Entry entry, List<ObjectValue> members) {
        List<Value> values =
                members.stream().flatMap(item -> valuesOf(item, entry.path())).toList();
        return switch (entry.function()) {
            case "" -> Value.of(members.size());
            case "distinct" ->
                Value.of(values.stream()
                        .map(value -> spelled(entry, value))
                        .distinct()
                        .count());
            case "min" ->
                values.stream()
                        .min(entry::compare)
                        .map(value -> spelled(entry, value))
                        .orElse(NullValue.NULL);
            case "max" ->
                values.stream()
                        .max(entry::compare)
                        .map(value -> spelled(entry, value))
                        .orElse(NullValue.NULL);
            case "sum" -> entry.isOneOf(DECIMALS) ? Value.of(sum(values).toPlainString()) : Value.from(sum(values));
            default ->
                values.isEmpty() ? NullValue.NULL : average(entry, sum(values), BigDecimal.valueOf(values.size()));
        };
    }

    private static BigDecimal sum(List<Value> values) {
        return values.stream().map(PlainAggregate::number).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static Value average(Entry entry, BigDecimal sum, BigDecimal count) {
        if (!entry.isOneOf(DECIMALS)) {
            return Value.from(sum.divide(count, 60, RoundingMode.HALF_EVEN).doubleValue());
        }
        String digits =
                sum.divide(count, sum.scale() + 6, RoundingMode.HALF_EVEN).toPlainString();
        return Value.of(digits.replaceFirst("0{1,6}$", "").replaceFirst("\\.$", ""));
    }
}
