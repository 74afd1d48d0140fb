package dev.lamina.query.sql;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.query.json.Json;
import dev.lamina.query.regex.Engine;
import dev.lamina.query.regex.Regex;
import dev.lamina.shape.Shape;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.JsonText;
import dev.lamina.value.Kind;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;

/**
 * Writes SQL for PostgreSQL, with documents as jsonb. Text has the collation "C", which in UTF-8 orders by code point.
 */
final class PostgresDialect extends Dialect {
    @Override
    ColumnField field(String name, Shape shape, Column column, boolean isKey) {
        return new PostgresField(name, shape, column);
    }

    @Override
    public boolean parsesDocuments() {
        return true;
    }

    @Override
    public boolean buffersResults() {
        return true;
    }

    @Override
    boolean batchesLookups() {
        return true;
    }

    @Override
    String failOnConflict(boolean hasTriggers) {
        return "";
    }

    @Override
    boolean isPseudoColumn(Column column) {
        return false;
    }

    @Override
    boolean insertsArrays() {
        return true;
    }

    @Override
    String unnest(ColumnField field) {
        return ((PostgresField) field).cast("unnest(?::text[])");
    }

    @Override
    AggregateDialect aggregates() {
        return new PostgresAggregates();
    }

    @Override
    WordIndex wordIndex(String table) {
        return new PostgresWordIndex(table);
    }

    /** No word has a character that jsonb escapes. */
    @Override
    String hasWord(String words, WordPrefix word, List<Object> parameters) {
        parameters.add('"' + word.prefix());
        return "strpos(" + words + "::text, ?) > 0";
    }

    @Override
    ValueExpression document(String expression) {
        String json = expression.equals("NULL") ? "NULL::jsonb" : expression;
        return new Place(json, json + " #>> '{}'");
    }

    @Override
    String operand(Value value, List<Object> parameters) {
        parameters.add(
                switch (value.plain()) {
                    case BooleanValue flag -> flag.value();
                    case IntegerValue integer -> integer.value();
                    case Value other -> text(other);
                });
        return value instanceof DoubleValue ? "?::numeric" : "?";
    }

    @Override
    String in(String scalar, Kind kind, List<Value> values, List<Object> parameters) {
        return scalar + " = ANY (" + array(kind, values, parameters) + ")";
    }

    /** Integers stay bigints, since a numeric would keep the index of an id column from being used. */
    private static String array(Kind kind, List<Value> values, List<Object> parameters) {
        if (kind == Kind.NUMBER && values.stream().allMatch(IntegerValue.class::isInstance)) {
            parameters.add(values.stream().mapToLong(Value::asLong).toArray());
            return "?::bigint[]";
        }
        String[] texts = new String[values.size()];
        Arrays.setAll(texts, i -> text(values.get(i).plain()));
        parameters.add(texts);
        return kind == Kind.NUMBER ? "?::numeric[]" : kind == Kind.BOOLEAN ? "?::boolean[]" : "?::text[]";
    }

    /** A number must have the digits that it was stored with, since jsonb compares it as a decimal. */
    private static String text(Value scalar) {
        return scalar instanceof StringValue string ? string.value() : JsonText.DIGESTED.of(scalar);
    }

    @Override
    String json(Value value, List<Object> parameters) {
        parameters.add(Json.canonical(value));
        return "?::jsonb";
    }

    @Override
    String notNull(String scalar, Kind kind) {
        return scalar + " IS NOT NULL";
    }

    @Override
    String matchesRegex(String scalar, Regex regex, List<Object> parameters) {
        parameters.add(regex.spell(Engine.POSTGRES));
        return scalar + " ~ ?";
    }

    @Override
    String direction(boolean descending, boolean nullable) {
        return (descending ? " DESC" : "") + (!nullable ? "" : descending ? " NULLS LAST" : " NULLS FIRST");
    }

    /** PostgreSQL drops a key that equals a value by itself, and needs one that is null in order to match the index. */
    @Override
    List<SortKey> orderWithin(Filter filter, List<SortKey> order) {
        return order;
    }

    /**
     * With equality, the planner may scan in id order hoping to find the group early, and then reads the whole table
     * for an empty group.
     */
    @Override
    boolean groupsByRange() {
        return true;
    }

    @Override
    Optional<String> containsAny(String json, List<Value> patterns, List<Object> parameters) {
        parameters.add(patterns.stream().map(Json::canonical).toArray(String[]::new));
        return Optional.of(json + " @> ANY (?::jsonb[])");
    }

    @Override
    Optional<String> containmentIndex(String json) {
        return Optional.of("USING gin (" + json + " jsonb_path_ops)");
    }

    /**
     * With IN, the planner may run the select again for each row, and its limit then moves past the rows already
     * deleted.
     */
    @Override
    String inSubqueryRunOnce(String scalar, String select) {
        return scalar + " = ANY (ARRAY (" + select + "))";
    }

    @Override
    String lock(Query.Hold hold) {
        return switch (hold) {
            case NONE -> "";
            case EXISTENCE -> " FOR KEY SHARE OF t";
            case EXCLUSIVE -> " FOR UPDATE OF t";
        };
    }

    @Override
    String values(Kind kind, List<Value> values, List<Object> parameters) {
        return "unnest(" + arrayOfAnyLength(kind, values, parameters) + ") AS g (value)";
    }

    @Override
    String perValue(String table, String values, BinaryOperator<String> window) {
        return values + " CROSS JOIN LATERAL (" + window.apply("t.*", "g.value") + ") AS t";
    }

    /** For a list of keys, the planner would scan a table of a few thousand rows, which takes ten times as long. */
    @Override
    String byUniqueKey(String table, String key, String values) {
        return values + " CROSS JOIN LATERAL (SELECT t.* FROM " + table + " AS t WHERE " + key
                + " = g.value LIMIT 1) AS t WHERE TRUE";
    }

    /** A lateral subquery with a limit can run only as a nested loop, and neither it nor a stored expression is read in parallel. */
    @Override
    boolean keepsOrderOfWindows() {
        return true;
    }

    @Override
    boolean joinsOnlyThroughIn() {
        return false;
    }

    @Override
    String untyped(String key) {
        return key;
    }

    /** PostgreSQL compares a loose text with an exact one exactly. */
    @Override
    String comparedExactly(String key) {
        return key;
    }

    @Override
    Optional<String> integerOf(String number) {
        return Optional.of("(CASE WHEN " + number + " BETWEEN " + Long.MIN_VALUE + " AND " + Long.MAX_VALUE + " THEN "
                + number + "::bigint END)");
    }

    private record Place(String json, String text) implements ValueExpression {
        /** Given a text key, PostgreSQL's JSON operator reads only an object's member, and never an array's element. */
        @Override
        public ValueExpression member(String key) {
            String literal = "E'" + escaped(key) + "'";
            return new Place("(" + json + " -> " + literal + ")", json + " ->> " + literal);
        }

        @Override
        public String present() {
            return json + " IS NOT NULL";
        }

        @Override
        public String is(Kind kind) {
            return "jsonb_typeof(" + json + ") = "
                    + switch (kind) {
                        case NULL -> "'null'";
                        case BOOLEAN -> "'boolean'";
                        case NUMBER -> "'number'";
                        case STRING, TIME -> "'string'";
                        case LIST -> "'array'";
                        case OBJECT -> "'object'";
                    };
        }

        @Override
        public String scalar(Kind kind) {
            String value = kind == Kind.NUMBER ? json + "::numeric" : kind == Kind.BOOLEAN ? json + "::boolean" : text;
            String guarded = "(CASE WHEN " + is(kind) + " THEN " + value + " END)";
            return kind == Kind.NUMBER || kind == Kind.BOOLEAN ? guarded : guarded + " COLLATE \"C\"";
        }

        @Override
        public Elements elements(String alias, boolean orItself) {
            String otherwise = orItself ? " ELSE jsonb_build_array(" + json + ")" : "";
            return new Elements(
                    "jsonb_array_elements(CASE WHEN " + is(Kind.LIST) + " THEN " + json + otherwise + " END) AS "
                            + alias + " (value)",
                    new Place(alias + ".value", alias + ".value #>> '{}'"));
        }
    }

    @Override
    String lockOrSkip(String table, String id) {
        return "(SELECT h.id FROM " + table + " AS h WHERE h.id = " + id + " FOR NO KEY UPDATE SKIP LOCKED)";
    }

    /** A subquery hides the array's length from the planner, which would otherwise plan again for each short array. */
    static String arrayOfAnyLength(Kind kind, List<Value> values, List<Object> parameters) {
        return "(SELECT " + array(kind, values, parameters) + ")";
    }
}
