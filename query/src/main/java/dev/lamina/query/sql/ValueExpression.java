package dev.lamina.query.sql;

import dev.lamina.model.Comparison;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;

/**
 * Builds the SQL expressions for one position in a row's document. Only methods that take the parameter list bind
 * values. A test may evaluate to NULL where it means false.
 */
interface ValueExpression {
    /** Represents a FROM item with a row for each element of an array, and that element. */
    record Elements(String from, ValueExpression element) {}

    /** Returns the cell of a member, which is absent unless this is an object with the key. */
    ValueExpression member(String key);

    String present();

    /** An instant is a string here. */
    String is(Kind kind);

    /** Returns the value as the database compares and indexes it; NULL unless it is of the kind. */
    String scalar(Kind kind);

    /** Returns the value as JSON, for comparing it whole. */
    String json();

    /** @param orItself a value that is no array gives one row, in place of none */
    Elements elements(String alias, boolean orItself);

    default String isNull(Kind kind) {
        return scalar(kind) + " IS NULL";
    }

    default String notNull(Dialect dialect, Kind kind) {
        return dialect.notNull(scalar(kind), kind);
    }

    default String equalsAny(Dialect dialect, Kind kind, List<Value> values, List<Object> parameters) {
        return values.size() == 1
                ? scalar(kind) + " = " + dialect.operand(values.getFirst(), parameters)
                : dialect.in(scalar(kind), kind, values, parameters);
    }

    default String compare(Dialect dialect, Kind kind, Comparison comparison, Value value, List<Object> parameters) {
        return scalar(kind) + operator(comparison) + dialect.operand(value, parameters);
    }

    static String operator(Comparison comparison) {
        return switch (comparison) {
            case LESS -> " < ";
            case AT_MOST -> " <= ";
            case GREATER -> " > ";
            case AT_LEAST -> " >= ";
        };
    }
}
