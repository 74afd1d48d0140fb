package dev.lamina.testkit;

import com.google.re2j.Pattern;
import dev.lamina.model.Condition;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Evaluates filters and sorts in the simplest way, as a reference for the stores. It shares no code with them, and
 * takes plain values.
 */
final class ReferenceEvaluator {
    private ReferenceEvaluator() {}

    static boolean matches(Filter filter, Value document) {
        return switch (filter) {
            case Filter.And and -> and.parts().stream().allMatch(part -> matches(part, document));
            case Filter.Or or -> or.parts().stream().anyMatch(part -> matches(part, document));
            case Filter.Where where -> {
                List<Optional<Value>> ends = follow(document, where.path().keys());
                List<Value> reached = ends.stream().flatMap(Optional::stream).toList();
                List<Value> tested = Stream.concat(reached.stream(), elements(reached).stream())
                        .toList();
                yield holds(where.condition(), reached, tested, reached.size() < ends.size());
            }
        };
    }

    static Comparator<ObjectValue> order(List<SortKey> keys) {
        List<Comparator<ObjectValue>> order = new ArrayList<>();
        for (SortKey key :
                Stream.concat(keys.stream(), Stream.of(SortKey.BY_ID)).toList()) {
            Comparator<ObjectValue> by = Comparator.comparing(
                    document -> follow(document, key.path().keys()).getFirst().orElse(NullValue.NULL),
                    ReferenceEvaluator::compareRanked);
            order.add(key.descending() ? by.reversed() : by);
        }
        return order.stream().reduce(Comparator::thenComparing).orElseThrow();
    }

    /**
     * Returns one result for each branch of the path through arrays: its value, or nothing if the branch ends early.
     */
    private static List<Optional<Value>> follow(Value value, List<String> keys) {
        if (keys.isEmpty()) {
            return List.of(Optional.of(value));
        }
        List<Optional<Value>> ends = new ArrayList<>();
        for (Value holder : value instanceof ListValue list ? list.elements() : List.of(value)) {
            if (holder instanceof ObjectValue object) {
                Value member = object.find(keys.getFirst());
                ends.addAll(member == null ? List.of(Optional.empty()) : follow(member, keys.subList(1, keys.size())));
            }
        }
        return ends.isEmpty() ? List.of(Optional.empty()) : ends;
    }

    private static boolean holds(Condition condition, List<Value> reached, List<Value> tested, boolean endsEarly) {
        return switch (condition) {
            case Condition.In in ->
                in.values().stream()
                        .anyMatch(value -> tested.stream()
                                        .map(RankedValues::comparable)
                                        .anyMatch(RankedValues.comparable(value.plain())::equals)
                                || (endsEarly && value instanceof NullValue));
            case Condition.NotIn notIn -> !holds(new Condition.In(notIn.values()), reached, tested, endsEarly);
            case Condition.Compare compare ->
                tested.stream()
                        .anyMatch(value ->
                                value.kind() == compare.operand().plain().kind()
                                        && compare.comparison()
                                                .holds(compareRanked(
                                                        value, compare.operand().plain())));
            case Condition.Exists exists -> exists.present() != reached.isEmpty();
            case Condition.Regex regex ->
                tested.stream()
                        .anyMatch(value -> value instanceof StringValue text
                                && Pattern.compile(regex.expression())
                                        .matcher(text.value())
                                        .find());
            case Condition.NotRegex regex ->
                !holds(new Condition.Regex(regex.expression()), reached, tested, endsEarly);
            case Condition.AnyObject any ->
                elements(reached).stream()
                        .anyMatch(element -> element instanceof ObjectValue && matches(any.filter(), element));
            case Condition.AnyElement any ->
                elements(reached).stream()
                        .anyMatch(element -> any.conditions().stream()
                                .allMatch(each -> holds(each, List.of(element), List.of(element), false)));
        };
    }

    private static List<Value> elements(List<Value> values) {
        return values.stream()
                .filter(ListValue.class::isInstance)
                .flatMap(list -> list.asList().stream())
                .toList();
    }

    private static int compareRanked(Value left, Value right) {
        return compare(RankedValues.comparable(left), RankedValues.comparable(right));
    }

    static int compare(Value left, Value right) {
        if (left instanceof NullValue || right instanceof NullValue) {
            return Boolean.compare(right instanceof NullValue, left instanceof NullValue);
        }
        return switch (left.kind()) {
            case BOOLEAN -> Boolean.compare(left.asBoolean(), right.asBoolean());
            case NUMBER -> exact(left).compareTo(exact(right));
            default ->
                Arrays.compare(
                        left.asString().codePoints().toArray(),
                        right.asString().codePoints().toArray());
        };
    }

    private static BigDecimal exact(Value number) {
        return number instanceof IntegerValue integer
                ? BigDecimal.valueOf(integer.value())
                : new BigDecimal(number.asDouble());
    }
}
