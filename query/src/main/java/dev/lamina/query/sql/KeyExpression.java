package dev.lamina.query.sql;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Comparison;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Builds the SQL for one or more columns that are compared as a whole, such as a scalar field or a composite id.
 *
 * @param first returns the raw forms, one for each column, of the smallest stored value that is shown as an operand
 * @param last returns the same for the greatest such value
 */
record KeyExpression(
        String name,
        List<ColumnField> fields,
        Function<Value, Optional<List<String>>> first,
        Function<Value, Optional<List<String>>> last,
        boolean showsNull,
        ValueExpression absent)
        implements ValueExpression {
    @Override
    public ValueExpression member(String key) {
        return absent;
    }

    @Override
    public String present() {
        return showsNull ? "TRUE" : fields.getFirst().compared() + " IS NOT NULL";
    }

    /** This is called only for a field that may hold several kinds, or an array. */
    @Override
    public String is(Kind kind) {
        return "FALSE";
    }

    /** Returns the text, for regular expressions. */
    @Override
    public String scalar(Kind kind) {
        return fields.stream().map(ColumnField::text).collect(Collectors.joining(" || ',' || ", "(", ")"));
    }

    @Override
    public String json() {
        return absent.json();
    }

    @Override
    public Elements elements(String alias, boolean orItself) {
        return absent.elements(alias, false);
    }

    @Override
    public String isNull(Kind kind) {
        return fields.getFirst().compared() + " IS NULL";
    }

    @Override
    public String notNull(Dialect dialect, Kind kind) {
        return fields.getFirst().compared() + " IS NOT NULL";
    }

    @Override
    public String equalsAny(Dialect dialect, Kind kind, List<Value> values, List<Object> parameters) {
        List<Value> possible =
                values.stream().filter(value -> first.apply(value).isPresent()).toList();
        List<List<String>> raws =
                possible.stream().map(value -> first.apply(value).orElseThrow()).toList();
        if (possible.isEmpty()) {
            return "FALSE";
        }
        if (possible.stream().anyMatch(this::needsRange)) {
            return possible.stream()
                    .map(value -> compare(dialect, kind, Comparison.AT_LEAST, value, parameters) + " AND "
                            + compare(dialect, kind, Comparison.AT_MOST, value, parameters))
                    .collect(Collectors.joining(" OR ", "(", ")"));
        }
        if (fields.size() == 1) {
            return fields.getFirst().equalsAny(raws.stream().map(List::getFirst).toList(), parameters);
        }
        return compared()
                + (raws.size() == 1
                        ? " = " + operands(raws.getFirst(), parameters)
                        : raws.stream()
                                .map(raw -> operands(raw, parameters))
                                .collect(Collectors.joining(", ", " IN (VALUES ", ")")));
    }

    @Override
    public String compare(Dialect dialect, Kind kind, Comparison comparison, Value value, List<Object> parameters) {
        List<String> raws = (comparison == Comparison.GREATER || comparison == Comparison.AT_MOST ? last : first)
                .apply(value)
                .orElseThrow(() -> LaminaException.invalidParameters(
                        Issues.of("filter", name + ": " + value + " is no value of its column")));
        return comparedWith(raws) + ValueExpression.operator(comparison) + operands(raws, parameters);
    }

    /** An operand may stand for several stored values, or be compared with another expression than the rest. */
    private boolean needsRange(Value value) {
        return !first.apply(value).equals(last.apply(value))
                || !comparedWith(first.apply(value).orElseThrow()).equals(compared());
    }

    private String comparedWith(List<String> raws) {
        return IntStream.range(0, fields.size())
                .mapToObj(i -> fields.get(i).comparedWith(raws.get(i)))
                .collect(Collectors.joining(", ", "(", ")"));
    }

    private String compared() {
        return fields.stream().map(ColumnField::compared).collect(Collectors.joining(", ", "(", ")"));
    }

    private String operands(List<String> raws, List<Object> parameters) {
        return IntStream.range(0, fields.size())
                .mapToObj(i -> fields.get(i).operand(raws.get(i), parameters))
                .collect(Collectors.joining(", ", "(", ")"));
    }
}
