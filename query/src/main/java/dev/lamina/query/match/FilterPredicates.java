package dev.lamina.query.match;

import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.query.regex.Regex;
import dev.lamina.storage.Item;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Compiles filters to predicates. */
public final class FilterPredicates {
    private FilterPredicates() {}

    public static Predicate<ObjectValue> of(Filter filter) {
        return compile(filter, where -> object -> object);
    }

    /** Compiles a filter as {@link #of} does, but for items, so that {@link FieldPath#TAG} is the item's tag. */
    public static Predicate<Item> ofItems(Filter filter) {
        return compile(
                filter,
                where -> where.path().equals(FieldPath.TAG)
                        ? item -> ObjectValue.of(FieldPath.TAG.toString(), item.tag())
                        : Item::document);
    }

    /** Passes each value that a path reaches to the action. For an array, it also passes the elements. */
    public static void forEachReached(ObjectValue document, FieldPath path, Consumer<Value> action) {
        reaches(document, path.keys(), 0, false, unwrapping(value -> {
            action.accept(value);
            return false;
        }));
    }

    private static <T> Predicate<T> compile(Filter filter, Function<Filter.Where, Function<T, ObjectValue>> subject) {
        return switch (filter) {
            case Filter.And and ->
                junction(
                        and.parts().stream().map(part -> compile(part, subject)).toList(), false);
            case Filter.Or or ->
                junction(or.parts().stream().map(part -> compile(part, subject)).toList(), true);
            case Filter.Where where -> {
                Function<T, ObjectValue> document = subject.apply(where);
                Predicate<Value> test =
                        condition(where.condition(), where.path().keys());
                yield value -> test.test(document.apply(value));
            }
        };
    }

    /** @param decisive the result of one part that decides the whole: false for AND, true for OR */
    private static <T> Predicate<T> junction(List<Predicate<T>> parts, boolean decisive) {
        return value -> {
            for (Predicate<T> part : parts) {
                if (part.test(value) == decisive) {
                    return decisive;
                }
            }
            return !decisive;
        };
    }

    /** @param keys none for an element under {@code $elemMatch}, which is tested whole */
    private static Predicate<Value> condition(Condition condition, List<String> keys) {
        UnaryOperator<Predicate<Value>> orElements = test -> keys.isEmpty() ? test : unwrapping(test);
        return switch (condition) {
            case Condition.In in -> {
                Set<Value> values = new TreeSet<>(ValueOrder::compare);
                values.addAll(in.values());
                yield along(keys, values.contains(NullValue.NULL), orElements.apply(values::contains));
            }
            case Condition.NotIn notIn ->
                condition(new Condition.In(notIn.values()), keys).negate();
            case Condition.Compare compare ->
                along(
                        keys,
                        false,
                        orElements.apply(value -> ValueOrder.comparable(value, compare.operand())
                                && compare.comparison().holds(ValueOrder.compare(value, compare.operand()))));
            case Condition.Exists exists -> {
                Predicate<Value> present = along(keys, false, value -> true);
                yield exists.present() ? present : present.negate();
            }
            case Condition.Regex regex -> {
                Predicate<String> finder = Regex.parse(regex.expression()).finder();
                yield along(
                        keys,
                        false,
                        orElements.apply(value -> value instanceof StringValue text && finder.test(text.value())));
            }
            case Condition.NotRegex regex ->
                condition(new Condition.Regex(regex.expression()), keys).negate();
            case Condition.AnyObject any -> {
                Predicate<ObjectValue> test = of(any.filter());
                yield along(keys, false, anyElement(value -> value instanceof ObjectValue object && test.test(object)));
            }
            case Condition.AnyElement any ->
                along(
                        keys,
                        false,
                        anyElement(junction(
                                any.conditions().stream()
                                        .map(each -> condition(each, List.of()))
                                        .toList(),
                                false)));
        };
    }

    private static Predicate<Value> anyElement(Predicate<Value> test) {
        return value ->
                value instanceof ListValue list && list.elements().stream().anyMatch(test);
    }

    private static Predicate<Value> unwrapping(Predicate<Value> test) {
        return test.or(anyElement(test));
    }

    private static Predicate<Value> along(List<String> keys, boolean endsEarly, Predicate<Value> test) {
        return value -> reaches(value, keys, 0, endsEarly, test);
    }

    /** @param endsEarly the result where the path leads to nothing */
    private static boolean reaches(
            @Nullable Value value, List<String> keys, int next, boolean endsEarly, Predicate<Value> test) {
        if (value != null && next == keys.size()) {
            return test.test(value);
        }
        if (value instanceof ObjectValue object) {
            return reaches(object.find(keys.get(next)), keys, next + 1, endsEarly, test);
        }
        boolean wentOn = false;
        if (value instanceof ListValue list) {
            for (Value element : list.elements()) {
                if (element instanceof ObjectValue) {
                    if (reaches(element, keys, next, endsEarly, test)) {
                        return true;
                    }
                    wentOn = true;
                }
            }
        }
        return endsEarly && !wentOn;
    }
}
