package dev.lamina.query.sql;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.query.regex.Regex;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;

/**
 * What differs between SQL databases. A method that is given the parameters adds those of the text it returns, so
 * calls must come in the order of the statement.
 */
public abstract sealed class Dialect permits SqliteDialect, PostgresDialect {
    Dialect() {}

    public static Dialect sqlite() {
        return new SqliteDialect();
    }

    public static Dialect postgres() {
        return new PostgresDialect();
    }

    /** A key for a quoted path, with all but ASCII letters and digits as Unicode escapes: it can end no string. */
    static String escaped(String key) {
        StringBuilder escaped = new StringBuilder();
        key.chars()
                .forEach(unit -> escaped.append(
                        unit < 0x80 && (Character.isLetterOrDigit(unit) || unit == '_')
                                ? Character.toString(unit)
                                : "\\u%04x".formatted(unit)));
        return escaped.toString();
    }

    /** Returns the field that reads and writes a column of an existing table. */
    abstract ColumnField field(String name, Shape shape, Column column, boolean isKey);

    /** Tells whether concurrent lookups should share a statement, which saves time where each costs a round trip. */
    abstract boolean sharesLookups();

    /** Returns the words after INSERT or UPDATE that make a conflict in an existing table fail the statement. */
    abstract String failOnConflict(boolean hasTriggers);

    /** Tells whether a key column is a pseudo-column, which {@code SELECT *} leaves out. */
    abstract boolean isPseudoColumn(Column column);

    /** Tells whether one INSERT can take an array for each column, and returns its rows in the order of the arrays. */
    abstract boolean insertsArrays();

    /** Returns the expression that turns a text array parameter into a column's values. It needs {@link #insertsArrays}. */
    abstract String unnest(ColumnField field);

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

    /** The keys to write in the ORDER BY of a select with this filter, so that its planner sees what an index gives. */
    abstract List<SortKey> orderWithin(Filter filter, List<SortKey> order);

    /** Whether a group is best asked for as a range that leads the order. That leaves the planner no index but the group's. */
    abstract boolean groupsByRange();

    /** The test that a JSON value contains one of the patterns, where the database has an index for that. */
    abstract Optional<String> containsAny(String json, List<Value> patterns, List<Object> parameters);

    /** What follows the table's name in the index that serves {@link #containsAny}. */
    abstract Optional<String> containmentIndex(String json);

    /** The test for being among the results of a select, which runs once, before any row changes. */
    abstract String inOnce(String scalar, String select);

    /** The id, with its row now held for an update; NULL if another holds that. */
    abstract String unlessHeld(String table, String id);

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
