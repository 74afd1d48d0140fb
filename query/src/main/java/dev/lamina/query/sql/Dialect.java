package dev.lamina.query.sql;

import dev.lamina.model.Query;
import dev.lamina.query.regex.Regex;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.BinaryOperator;

/**
 * What differs between SQL databases. A method that is given the parameters adds those of the text it returns, so
 * calls must come in the order of the statement.
 */
public abstract sealed class Dialect permits SqliteDialect {
    Dialect() {}

    public static Dialect sqlite() {
        return new SqliteDialect();
    }

    /** The root of a JSON value. */
    abstract Cell document(String expression);

    /** A scalar, to compare with {@link Cell#scalar}. */
    abstract String operand(Value value, List<Object> parameters);

    /** The test for one of several scalars of a kind. Its text is the same for any number of them. */
    abstract String in(String scalar, Kind kind, List<Value> values, List<Object> parameters);

    /** A value of any kind, to store or to compare with {@link Cell#json}. */
    abstract String json(Value value, List<Object> parameters);

    /** The test for not null, in a form that is a range of an index. */
    abstract String notNull(String scalar, Kind kind);

    abstract String finds(String scalar, Regex regex, List<Object> parameters);

    abstract String direction(boolean descending, boolean nullable);

    /** What ends a select that takes the hold. */
    abstract String lock(Query.Hold hold);

    /**
     * The FROM clause, and any more, of a select whose rows {@code t} are those of a window for each value.
     *
     * @param window is given the select list and the expression of one value, and gives the select of its window
     */
    abstract String perValue(
            String table, Kind kind, List<Value> values, List<Object> parameters, BinaryOperator<String> window);
}
