package dev.lamina.query.text;

import dev.lamina.error.SpellingHints;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Parses the filter language. */
final class FilterParser {
    private static final List<String> JUNCTIONS = List.of("$and", "$or");
    private static final List<String> OPERATORS = List.of(
            "$eq", "$ne", "$in", "$nin", "$lt", "$lte", "$gt", "$gte", "$exists", "$regex", "$not", "$elemMatch");

    private final Tokenizer tokens;

    FilterParser(Tokenizer tokens) {
        this.tokens = tokens;
    }

    Filter filter() {
        return tokens.nested(() -> {
            List<Filter> clauses = new ArrayList<>();
            tokens.each('{', '}', () -> clause(clauses));
            return clauses.size() == 1 ? clauses.getFirst() : new Filter.And(clauses);
        });
    }

    private void clause(List<Filter> clauses) {
        int start = tokens.mark();
        String key = tokens.name();
        tokens.require(':');
        if (JUNCTIONS.contains(key)) {
            List<Filter> parts = new ArrayList<>();
            tokens.each('[', ']', () -> parts.add(filter()));
            if (parts.isEmpty()) {
                throw tokens.fault(start, key + " needs at least one filter");
            }
            clauses.add(key.equals("$and") ? new Filter.And(parts) : new Filter.Or(parts));
        } else if (key.startsWith("$")) {
            throw tokens.fault(start, "expected a field, $and or $or, found " + Texts.quote(key));
        } else {
            int operand = tokens.mark();
            List<Condition> conditions = firstKey().startsWith("$")
                    ? conditions()
                    : List.of(tokens.located(operand, new Condition.In(List.of(tokens.literal()))));
            conditions.forEach(
                    condition -> clauses.add(tokens.located(start, new Filter.Where(FieldPath.of(key), condition))));
        }
    }

    /** Looks ahead; empty unless an object with a key comes next. */
    private String firstKey() {
        int start = tokens.mark();
        String key = tokens.take('{') && !tokens.nextIs('}') ? tokens.name() : "";
        tokens.reset(start);
        return key;
    }

    private List<Condition> conditions() {
        List<Condition> conditions = new ArrayList<>();
        tokens.each('{', '}', () -> {
            int start = tokens.mark();
            String operator = tokens.name();
            tokens.require(':');
            conditions.add(tokens.located(tokens.mark(), condition(operator, start)));
        });
        return conditions;
    }

    private Condition condition(String operator, int start) {
        return switch (operator) {
            case "$eq" -> new Condition.In(List.of(tokens.literal()));
            case "$ne" -> new Condition.NotIn(List.of(tokens.literal()));
            case "$in" -> new Condition.In(tokens.literals());
            case "$nin" -> new Condition.NotIn(tokens.literals());
            case "$regex" -> new Condition.Regex(tokens.string());
            case "$not" -> new Condition.NotRegex(tokens.string());
            case "$exists" -> {
                int operand = tokens.mark();
                if (!(tokens.literal() instanceof BooleanValue present)) {
                    throw tokens.fault(operand, "$exists takes true or false");
                }
                yield new Condition.Exists(present.value());
            }
            case "$elemMatch" -> {
                String key = firstKey();
                yield key.startsWith("$") && !JUNCTIONS.contains(key)
                        ? new Condition.AnyElement(tokens.nested(this::conditions))
                        : new Condition.AnyObject(filter());
            }
            default ->
                new Condition.Compare(
                        Stream.of(Comparison.values())
                                .filter(comparison -> comparison.operator().equals(operator))
                                .findFirst()
                                .orElseThrow(() -> tokens.fault(
                                        start,
                                        "unknown operator " + Texts.quote(operator)
                                                + SpellingHints.hintOrChoices(operator, OPERATORS))),
                        tokens.literal());
        };
    }
}
