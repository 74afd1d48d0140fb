package dev.lamina.query.sql;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.query.json.Json;
import dev.lamina.query.match.SortOrders;
import dev.lamina.query.regex.Engine;
import dev.lamina.query.regex.Regex;
import dev.lamina.shape.Shape;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;

/**
 * Writes SQL for SQLite, with documents as canonical JSON text. Its default collation compares UTF-8 bytes, which
 * orders by code point.
 */
final class SqliteDialect extends Dialect {
    @Override
    ColumnField field(String name, Shape shape, Column column, boolean isKey) {
        return new SqliteField(name, shape, column, isKey);
    }

    @Override
    public boolean parsesDocuments() {
        return false;
    }

    @Override
    public boolean buffersResults() {
        return false;
    }

    @Override
    boolean batchesLookups() {
        return false;
    }

    /**
     * A table may declare that a conflict deletes the other row, and OR ABORT overrides that. The clause would also
     * override the statements in triggers, so a table with triggers does not get it.
     */
    @Override
    String failOnConflict(boolean hasTriggers) {
        return hasTriggers ? "" : "OR ABORT ";
    }

    @Override
    boolean isPseudoColumn(Column column) {
        return column.name().equals("rowid");
    }

    /** SQLite does not promise the order of the rows that RETURNING gives. */
    @Override
    boolean insertsArrays() {
        return false;
    }

    @Override
    String unnest(ColumnField field) {
        throw new UnsupportedOperationException("SQLite has no array parameters");
    }

    @Override
    AggregateDialect aggregates() {
        return new SqliteAggregates();
    }

    @Override
    WordIndex wordIndex(String table) {
        return new SqliteWordIndex(table);
    }

    @Override
    String hasWord(String words, WordPrefix word, List<Object> parameters) {
        String quoted = Json.canonical(Value.of(word.prefix()));
        parameters.add(quoted.substring(0, quoted.length() - 1));
        return "instr(" + words + ", ?) > 0";
    }

    @Override
    ValueExpression document(String expression) {
        return new Member(expression, "$");
    }

    /** A double goes through SQLite's own reading of JSON, as the stored one does, so that both round alike. */
    @Override
    String operand(Value value, List<Object> parameters) {
        if (value instanceof DoubleValue) {
            return "(" + json(value, parameters) + " ->> '$')";
        }
        parameters.add(
                switch (value.plain()) {
                    case BooleanValue flag -> flag.value() ? 1L : 0L;
                    case IntegerValue integer -> integer.value();
                    case Value text -> text.asString();
                });
        // SQLite plans a prepared statement again for each value of a bare parameter, and unary plus prevents that.
        return "+?";
    }

    @Override
    String in(String scalar, Kind kind, List<Value> values, List<Object> parameters) {
        return scalar + " IN (SELECT value FROM json_each(" + json(new ListValue(values), parameters) + "))";
    }

    @Override
    String json(Value value, List<Object> parameters) {
        parameters.add(Json.canonical(value));
        return "?";
    }

    /** Numbers sort before all text. */
    @Override
    String notNull(String scalar, Kind kind) {
        return scalar + " >= -9e999";
    }

    /** SQLite knows nothing of the expression, so the range of its prefix is added, which an index can serve. */
    @Override
    String matchesRegex(String scalar, Regex regex, List<Object> parameters) {
        String prefix = regex.prefix();
        Optional<String> end = Texts.firstAfterAllWith(prefix);
        end.ifPresent(text -> parameters.addAll(List.of(prefix, text)));
        parameters.add(regex.spell(Engine.RE2));
        return end.isEmpty()
                ? scalar + " REGEXP ?"
                : "(" + scalar + " >= ? COLLATE BINARY AND " + scalar + " < ? COLLATE BINARY AND " + scalar
                        + " REGEXP ?)";
    }

    /** Nulls are least by default. */
    @Override
    String direction(boolean descending, boolean nullable) {
        return descending ? " DESC" : "";
    }

    /** SQLite does not notice that an expression is constant where it equals a value. */
    @Override
    List<SortKey> orderWithin(Filter filter, List<SortKey> order) {
        return SortOrders.within(filter, order);
    }

    @Override
    boolean groupsByRange() {
        return false;
    }

    @Override
    Optional<String> containsAny(String json, List<Value> patterns, List<Object> parameters) {
        return Optional.empty();
    }

    @Override
    Optional<String> containmentIndex(String json) {
        return Optional.empty();
    }

    @Override
    String inSubqueryRunOnce(String scalar, String select) {
        return scalar + " IN (" + select + ")";
    }

    /** SQLite needs no row locks, because a transaction is the only writer. */
    @Override
    String lock(Query.Hold hold) {
        return "";
    }

    @Override
    String values(Kind kind, List<Value> values, List<Object> parameters) {
        return "json_each(" + json(new ListValue(values), parameters) + ") AS g";
    }

    @Override
    String perValue(String table, String values, BinaryOperator<String> window) {
        return values + " CROSS JOIN " + table + " AS t WHERE t.rowid IN (" + window.apply("t.rowid", "+g.value") + ")";
    }

    @Override
    String byUniqueKey(String table, String key, String values) {
        return values + " CROSS JOIN " + table + " AS t WHERE " + key + " = +g.value";
    }

    @Override
    boolean keepsOrderOfWindows() {
        return false;
    }

    @Override
    boolean joinsOnlyThroughIn() {
        return true;
    }

    /** A column's affinity would keep an index on an expression from being used, and unary plus removes it. */
    @Override
    String untyped(String key) {
        return "+" + key;
    }

    @Override
    String comparedExactly(String key) {
        return key + " COLLATE BINARY";
    }

    @Override
    Optional<String> integerOf(String number) {
        return Optional.empty();
    }

    /** Describes a cell that has SQL expressions for its JSON type, its SQL value and its JSON text. */
    private interface Typed extends ValueExpression {
        String type();

        String value();

        @Override
        default String present() {
            return type() + " IS NOT NULL";
        }

        @Override
        default String is(Kind kind) {
            return type()
                    + switch (kind) {
                        case NULL -> " = 'null'";
                        case BOOLEAN -> " IN ('true', 'false')";
                        case NUMBER -> " IN ('integer', 'real')";
                        case STRING, TIME -> " = 'text'";
                        case LIST -> " = 'array'";
                        case OBJECT -> " = 'object'";
                    };
        }

        @Override
        default String scalar(Kind kind) {
            return "(CASE WHEN " + is(kind) + " THEN " + value() + " END)";
        }

        @Override
        default Elements elements(String alias, boolean orItself) {
            String otherwise = orItself ? " ELSE '[' || " + json() + " || ']'" : "";
            return new Elements(
                    "json_each(CASE WHEN " + is(Kind.LIST) + " THEN " + json() + otherwise + " END) AS " + alias,
                    new Element(alias));
        }
    }

    private record Member(String document, String path) implements Typed {
        @Override
        public ValueExpression member(String key) {
            return new Member(document, path + ".\"" + escaped(key) + "\"");
        }

        @Override
        public String type() {
            return "json_type(" + document + ", '" + path + "')";
        }

        @Override
        public String value() {
            return document + " ->> '" + path + "'";
        }

        @Override
        public String json() {
            return "(" + document + " -> '" + path + "')";
        }
    }

    /** Represents a row of json_each, whose value is JSON text only for arrays and objects. */
    private record Element(String alias) implements Typed {
        @Override
        public ValueExpression member(String key) {
            return new Member(json(), "$").member(key);
        }

        @Override
        public String type() {
            return alias + ".type";
        }

        @Override
        public String value() {
            return alias + ".value";
        }

        @Override
        public String json() {
            return "(CASE WHEN " + alias + ".atom IS NULL THEN " + alias + ".value END)";
        }
    }

    /** SQLite has one writer, so no other transaction can have locked the row. */
    @Override
    String lockOrSkip(String table, String id) {
        return id;
    }
}
