package dev.lamina.query.text;

import dev.lamina.model.Condition;
import dev.lamina.model.FieldSelection;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.value.ListValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes the query model as text that parses back to it. */
public final class QueryPrinter {
    private QueryPrinter() {}

    public static String filter(Filter filter) {
        return switch (filter) {
            case Filter.And and ->
                and.parts().isEmpty() ? "{}" : "{$and:[" + join(and.parts(), QueryPrinter::filter) + "]}";
            case Filter.Or or ->
                or.parts().isEmpty() ? "{id:{$in:[]}}" : "{$or:[" + join(or.parts(), QueryPrinter::filter) + "]}";
            case Filter.Where where -> "{" + name(where.path().toString()) + ":{" + condition(where.condition()) + "}}";
        };
    }

    public static String sort(List<SortKey> keys) {
        return join(
                keys,
                key -> (key.descending() ? "-" : key.path().toString().matches("(?s)[-+].*") ? "+" : "") + key.path());
    }

    public static String fields(List<FieldSelection> selections) {
        return join(selections, QueryPrinter::selection);
    }

    private static String condition(Condition condition) {
        return switch (condition) {
            case Condition.In in -> membership("$eq", "$in", in.values());
            case Condition.NotIn notIn -> membership("$ne", "$nin", notIn.values());
            case Condition.Compare compare -> compare.comparison().operator() + ":" + compare.operand();
            case Condition.Exists exists -> "$exists:" + exists.present();
            case Condition.Regex regex -> "$regex:" + Texts.quote(regex.expression());
            case Condition.NotRegex regex -> "$not:" + Texts.quote(regex.expression());
            case Condition.AnyObject any -> "$elemMatch:" + filter(any.filter());
            case Condition.AnyElement any ->
                "$elemMatch:{"
                        + (any.conditions().isEmpty()
                                ? "$exists:true"
                                : join(any.conditions(), QueryPrinter::condition))
                        + "}";
        };
    }

    private static String membership(String one, String many, List<Value> values) {
        return values.size() == 1 ? one + ":" + values.getFirst() : many + ":" + new ListValue(values);
    }

    private static String selection(FieldSelection selection) {
        StringBuilder text = new StringBuilder();
        if (!selection.key().equals(selection.name())) {
            text.append(name(selection.key())).append(':');
        }
        text.append(selection.name().equals(FieldSelection.EVERY) ? FieldSelection.EVERY : name(selection.name()));
        Map<String, Value> parameters = selection.parameters().members();
        if (!parameters.isEmpty()) {
            text.append('(')
                    .append(join(parameters.keySet(), key -> name(key) + ":" + parameters.get(key)))
                    .append(')');
        }
        if (!selection.members().isEmpty()) {
            text.append('{').append(fields(selection.members())).append('}');
        }
        return text.toString();
    }

    private static String name(String name) {
        return !name.isEmpty() && name.codePoints().allMatch(Tokenizer::isNamePart) ? name : Texts.quote(name);
    }

    private static <T> String join(Collection<T> parts, Function<T, String> print) {
        return parts.stream().map(print).collect(Collectors.joining(","));
    }
}
