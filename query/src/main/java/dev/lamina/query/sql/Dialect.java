package dev.lamina.query.sql;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.query.regex.Regex;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;

/**
 * Writes the SQL that differs between databases. A method that takes the parameter list adds the parameters of the text
 * that it returns, so calls must follow the order of the statement.
 */
public abstract sealed class Dialect permits SqliteDialect, PostgresDialect {
    Dialect() {}

    public static Dialect sqlite() {
        return new SqliteDialect();
    }

    public static Dialect postgres() {
        return new PostgresDialect();
    }

    /**
     * Escapes a key for a quoted path. Everything but ASCII letters and digits becomes a Unicode escape, so the key
     * cannot end a string literal.
     */
    static String escaped(String key) {
        StringBuilder escaped = new StringBuilder();
        key.chars()
                .forEach(unit -> escaped.append(
                        unit < 0x80 && (Character.isLetterOrDigit(unit) || unit == '_')
                                ? Character.toString(unit)
                                : "\\u%04x".formatted(unit)));
        return escaped.toString();
    }

    /** Tells whether the database parses a document before it stores it, so that no object can repeat a key. */
    public abstract boolean parsesDocuments();

    /** Tells whether the driver reads a whole result into memory, unless it is asked for a cursor. */
    public abstract boolean buffersResults();

    /** Returns the field that reads and writes a column of an existing table. */
    abstract ColumnField field(String name, Shape shape, Column column, boolean isKey);

    /** Tells whether concurrent lookups should share a statement, which saves time where each costs a round trip. */
    abstract boolean batchesLookups();

    /** Returns the words after INSERT or UPDATE that make a conflict in an existing table fail the statement. */
    abstract String failOnConflict(boolean hasTriggers);

    /** Tells whether a key column is a pseudo-column, which {@code SELECT *} leaves out. */
    abstract boolean isPseudoColumn(Column column);

    /** Tells whether one INSERT can take an array for each column, and returns its rows in the order of the arrays. */
    abstract boolean insertsArrays();

    /** Returns the expression that turns a text array parameter into a column's values. It needs {@link #insertsArrays}. */
    abstract String unnest(ColumnField field);

    abstract AggregateDialect aggregates();

    /** @param table the quoted name of one of Lamina's own tables */
    abstract WordIndex wordIndex(String table);

    /** Returns the test that a JSON array of search words has one that starts with a prefix. It uses no index. */
    abstract String hasWord(String words, WordPrefix word, List<Object> parameters);

    /** Returns the root of a JSON value. */
    abstract ValueExpression document(String expression);

    /** Returns a scalar, to compare with {@link ValueExpression#scalar}. */
    abstract String operand(Value value, List<Object> parameters);

    /** Returns the value that {@link #operand} binds. */
    final Object parameter(Value value) {
        List<Object> parameters = new ArrayList<>(1);
        operand(value, parameters);
        return parameters.getFirst();
    }

    /** Returns the test for one of several scalars of a kind. Its text is the same for any number of them. */
    abstract String in(String scalar, Kind kind, List<Value> values, List<Object> parameters);

    /** Returns a value of any kind, to store or to compare with {@link ValueExpression#json}. */
    abstract String json(Value value, List<Object> parameters);

    /** Returns the test for not null, in a form that is a range of an index. */
    abstract String notNull(String scalar, Kind kind);

    abstract String matchesRegex(String scalar, Regex regex, List<Object> parameters);

    abstract String direction(boolean descending, boolean nullable);

    /** Returns the keys to write in the ORDER BY of a select with this filter, so that its planner sees what an index gives. */
    abstract List<SortKey> orderWithin(Filter filter, List<SortKey> order);

    /**
     * Tells whether to select a group by a range on its field, and sort by that field first, instead of by equality.
     * That forces the planner to use the group's index.
     */
    abstract boolean groupsByRange();

    /** Returns the test that a JSON value contains one of the patterns, where the database has an index for that. */
    abstract Optional<String> containsAny(String json, List<Value> patterns, List<Object> parameters);

    /** Returns the text after the table's name in the index that serves {@link #containsAny}. */
    abstract Optional<String> containmentIndex(String json);

    /** Returns the test for being among the results of a select, which runs once, before any row changes. */
    abstract String inSubqueryRunOnce(String scalar, String select);

    /**
     * Returns an expression that locks the row for an update and gives its id, or NULL if another transaction has
     * locked it.
     */
    abstract String lockOrSkip(String table, String id);

    /** Returns the clause at the end of a select that takes the lock. */
    abstract String lock(Query.Hold hold);

    /** Returns a FROM item {@code g} with one row for each value, in the column {@code g.value}. */
    abstract String values(Kind kind, List<Value> values, List<Object> parameters);

    /**
     * Returns the FROM clause, and any following clauses, of a select whose rows {@code t} are one page of items for
     * each value.
     *
     * @param values a FROM item like that of {@link #values}
     * @param window is given the select list and the expression of one value, and returns the select for that value's
     *     page
     */
    abstract String perValue(String table, String values, BinaryOperator<String> window);

    /**
     * Returns a FROM clause and a WHERE clause whose rows {@code t} have one of the values as a unique key.
     *
     * @param values a FROM item like that of {@link #values}
     */
    abstract String byUniqueKey(String table, String key, String values);

    /** Tells whether the rows of {@link #perValue}, and of a common table expression, keep the order of their window. */
    abstract boolean keepsOrderOfWindows();

    /** Tells whether the planner can start a semi-join from the related table only if it is written with IN. */
    abstract boolean joinsOnlyThroughIn();

    /** Returns a key in a form that an index on the other side of a join can be searched with. */
    abstract String untyped(String key);

    /** Converts a number from JSON to the type of an integer column, if the database tells the two apart. */
    abstract Optional<String> integerOf(String number);

    /** Returns a text key in a form that makes its comparison exact, whatever collation the other side has. */
    abstract String comparedExactly(String key);
}
