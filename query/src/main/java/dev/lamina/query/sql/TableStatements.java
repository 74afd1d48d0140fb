package dev.lamina.query.sql;

import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.Shape;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the SQL statements for an existing table. A statement that returns rows selects one column for each field, in
 * the fields' order.
 */
public final class TableStatements {
    private final TableRowMapping row;
    private final Shape shape;
    private final String table;
    private final boolean lockable;
    private final boolean hasUniqueKey;
    private final String onConflict;
    private final SqlTemplates selects;
    private final Function<String, JoinedTable> tables;

    /**
     * @param table the quoted name of the table
     * @param lockable whether its rows can be locked
     * @param hasUniqueKey whether the database keeps two rows from having the same id
     * @param tables gives the table of another resource that a join names
     */
    public TableStatements(
            TableRowMapping row,
            Shape shape,
            String table,
            boolean lockable,
            boolean hasTriggers,
            boolean hasUniqueKey,
            Function<String, JoinedTable> tables) {
        this.tables = tables;
        this.hasUniqueKey = hasUniqueKey;
        this.onConflict = row.dialect().failOnConflict(hasTriggers);

        this.row = row;
        this.shape = shape;
        this.table = table;
        this.lockable = lockable;
        this.selects = new SqlTemplates(row::parameter, this::translate);
    }

    /** Describes the columns of a {@link #select}. */
    public ResultColumns selectedColumns() {
        List<ColumnField> fields = List.copyOf(row.fields().values());
        return new ResultColumns(
                fields.size(),
                IntStream.rangeClosed(1, fields.size())
                        .filter(number -> fields.get(number - 1).column.mayBeLarge())
                        .boxed()
                        .toList());
    }

    public JoinedTable joined(Set<String> looseFields) {
        return new JoinedTable(table, row, shape, hasKey(), looseFields);
    }

    /** @param query with a position, if any, from {@link TableRowMapping#exactPosition} */
    public Sql select(Query query) {
        return query.after().size() > 1 ? translate(query) : selects.select(query);
    }

    private Sql translate(Query query) {
        List<Object> parameters = new ArrayList<>();
        String from;
        if (query.groups().isPresent()) {
            Query.Groups groups = query.groups().get();
            from = union(groups.values().stream()
                    .map(value -> range(
                            "t.*", query.and(Filter.in(groups.field(), List.of(value))), Filter.all(), parameters)));
        } else {
            List<Filter> ranges = query.filter(Filter.all()).ranges();
            if (ranges.size() == 1) {
                return new Sql(range(row.selectList("t."), query, ranges.getFirst(), parameters), parameters, false);
            }
            Query head = query.offset(0).limit(query.end()).hold(Query.Hold.NONE);
            from = union(ranges.stream().map(range -> range("t.*", head, range, parameters)));
        }
        return new Sql(
                "SELECT " + row.selectList("t.") + " FROM " + from + order(query, parameters)
                        + (query.groups().isPresent() ? "" : DocumentStatements.window(query, parameters)),
                parameters,
                false);
    }

    private static String union(Stream<String> selects) {
        return selects.map(select -> "SELECT * FROM (" + select + ") AS t")
                .collect(Collectors.joining(" UNION ALL ", "(", ") AS t"));
    }

    private String range(String columns, Query query, Filter position, List<Object> parameters) {
        Column key = row.key().getFirst().column;
        String pseudoKey = columns.equals("t.*") && row.dialect().isPseudoColumn(key)
                ? ", t." + key.name() + " AS " + key.name()
                : "";

        return "SELECT " + columns + pseudoKey + " FROM " + table + " AS t" + where(query.filter(), parameters)
                + " AND "
                + new FilterTranslator(row.asExact(), tables, parameters).of(position) + order(query, parameters)
                + DocumentStatements.window(query, parameters)
                + (lockable ? row.dialect().lock(query.hold()) : "");
    }

    /** Rows that share an id must come in the same order each time, or paging would lose some. */
    private String order(Query query, List<Object> parameters) {
        return " ORDER BY "
                + new FilterTranslator(row, tables, parameters)
                        .order(query, query.order(), Map.of(), keys -> row.order(keys, shape))
                + (hasUniqueKey ? "" : ", " + row.selectList("t."));
    }

    private String where(Filter filter, List<Object> parameters) {
        return " WHERE " + new FilterTranslator(row, tables, parameters).of(filter) + hasKey();
    }

    /** Rows whose key is null are left out, because an item needs an id. */
    private String hasKey() {
        return row.key().stream()
                .filter(field -> field.column.nullable())
                .map(field -> " AND " + field.qualified + " IS NOT NULL")
                .collect(Collectors.joining());
    }

    public Sql count(Filter filter) {
        List<Object> parameters = new ArrayList<>();
        return new Sql("SELECT count(*) FROM " + table + " AS t" + where(filter, parameters), parameters, false);
    }

    public Optional<AggregateStatement> aggregate(Aggregation aggregation, Set<String> looseFields) {
        return AggregateStatement.of(joined(looseFields), tables, aggregation);
    }

    /** Counts the rows that are not served because this field of the key is null, and no earlier one is. */
    public Sql countWithoutKey(ColumnField field) {
        String earlier = row.key().subList(0, row.key().indexOf(field)).stream()
                .map(other -> " AND " + other.qualified + " IS NOT NULL")
                .collect(Collectors.joining());
        return new Sql(
                "SELECT count(*) FROM " + table + " AS t WHERE " + field.qualified + " IS NULL" + earlier,
                List.of(),
                false);
    }

    /** Selects up to a hundred of a column's values that are not null, from so many of the first rows. */
    public Sql sample(ColumnField field, long rows) {
        return new Sql(
                "SELECT v FROM (SELECT " + field.qualified + " AS v FROM " + table
                        + " AS t LIMIT ?) AS s WHERE v IS NOT NULL LIMIT 100",
                List.of(rows),
                false);
    }

    /** Columns that it has no value for take their defaults. Gives the row. */
    public Sql insert(ObjectValue document) {
        List<Object> parameters = new ArrayList<>();
        StringJoiner names = new StringJoiner(", ", " (", ")").setEmptyValue("");
        StringJoiner values = new StringJoiner(", ", " VALUES (", ")").setEmptyValue(" DEFAULT VALUES");
        row.fields().forEach((name, field) -> {
            if (document.has(name)) {
                names.add(Column.quote(field.column.name()));
                values.add(written(field, document.get(name), parameters));
            }
        });
        return new Sql(
                "INSERT " + onConflict + "INTO " + table + names
                        + overriding(row.fields().values().stream().filter(field -> document.has(field.name))) + values
                        + " RETURNING " + row.selectList(""),
                parameters,
                false);
    }

    /** Sets the columns of these fields, and no others. */
    public Sql update(Value id, List<ColumnField> changed, ObjectValue document) {
        List<Object> parameters = new ArrayList<>();
        String assignments = changed.stream()
                .map(field -> Column.quote(field.column.name()) + " = "
                        + (document.has(field.name)
                                ? written(field, document.get(field.name), parameters)
                                : field.defaultExpression()))
                .collect(Collectors.joining(", "));
        return new Sql(
                "UPDATE " + onConflict + table + " AS t SET " + assignments
                        + where(Filter.in(FieldPath.ID, List.of(id)), parameters),
                parameters,
                false);
    }

    private static String written(ColumnField field, Value value, List<Object> parameters) {
        return isNull(field, value) ? "NULL" : field.written(value, parameters);
    }

    public Sql delete(Filter filter) {
        List<Object> parameters = new ArrayList<>();
        return new Sql("DELETE FROM " + table + " AS t" + where(filter, parameters), parameters, false);
    }

    /** Tells whether {@link #insertAll} can be used. */
    public boolean insertsMany() {
        return row.dialect().insertsArrays();
    }

    /**
     * Each document has exactly these fields, of which there is at least one.
     *
     * @param givesRows whether the statement gives the new rows, which then come in this order
     */
    public Sql insertAll(List<ColumnField> fields, List<ObjectValue> documents, boolean givesRows) {
        List<Object> parameters = new ArrayList<>();
        StringJoiner names = new StringJoiner(", ");
        StringJoiner values = new StringJoiner(", ");
        for (ColumnField field : fields) {
            names.add(Column.quote(field.column.name()));
            values.add(row.dialect().unnest(field));
            @Nullable String[] raws = new String[documents.size()];
            for (int i = 0; i < raws.length; i++) {
                Value value = documents.get(i).get(field.name);
                raws[i] = isNull(field, value) ? null : field.raw(value).orElseThrow();
            }
            parameters.add(raws);
        }

        return new Sql(
                "INSERT INTO " + table + " (" + names + ")" + overriding(fields.stream()) + " SELECT " + values
                        + (givesRows ? " RETURNING " + row.selectList("") : ""),
                parameters,
                false);
    }

    private static boolean isNull(ColumnField field, Value value) {
        return value instanceof NullValue && (field.column.nullable() || field.column.family() != Column.Family.JSON);
    }

    private static String overriding(Stream<ColumnField> written) {
        return written.anyMatch(field -> field.column.generated()) ? " OVERRIDING SYSTEM VALUE" : "";
    }

    /** Moves a column's own sequence up to a value, where that is allowed. */
    public Sql advanceSequence(ColumnField field, long value) {
        return new Sql(
                "SELECT setval(s, ?) FROM pg_get_serial_sequence(?, ?) AS s WHERE CASE WHEN has_sequence_privilege(s, 'UPDATE') AND has_sequence_privilege(s, 'SELECT, USAGE')"
                        + " THEN ? > coalesce(pg_sequence_last_value(s::regclass), (SELECT seqstart - 1 FROM pg_sequence WHERE seqrelid = s::regclass)) END",
                List.of(value, table, field.column.name(), value),
                false);
    }
}
