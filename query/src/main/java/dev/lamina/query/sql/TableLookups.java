package dev.lamina.query.sql;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Finds the queries on an existing PostgreSQL table that read one range of an index, and builds the statements that many of them share. */
public final class TableLookups {
    private static final IndexLookup.Window BY_ID = new IndexLookup.Window(List.of(FieldPath.ID), List.of(), 1);

    private final TableRowMapping row;
    private final String table;
    private final Layout indexed;

    private TableLookups(TableRowMapping row, String table, Layout indexed) {
        this.row = row;
        this.table = table;
        this.indexed = indexed;
    }

    /**
     * Returns nothing unless the id is a column with an index of its own.
     *
     * @param row has a unique key
     * @param indexes the columns of the table's ascending indexes
     */
    public static Optional<TableLookups> of(
            TableRowMapping row, String table, Layout layout, List<List<String>> indexes) {
        ColumnField id = row.fields().get("id");
        if (id == null || id.column.nullable() || !indexes.contains(List.of(id.column.name()))) {
            return Optional.empty();
        }
        Map<String, SortKey> byColumn = new HashMap<>();
        row.fields()
                .forEach((name, field) ->
                        byColumn.putIfAbsent(field.column.name(), SortKey.ascending(FieldPath.of(name))));
        List<Index> endingWithId = indexes.stream()
                .filter(columns -> columns.size() > 1
                        && columns.getLast().equals(id.column.name())
                        && byColumn.keySet().containsAll(columns))
                .map(columns -> new Index(
                        columns.subList(0, columns.size() - 1).stream()
                                .map(column -> requireNonNull(byColumn.get(column)))
                                .toList(),
                        false))
                .toList();
        return Optional.of(new TableLookups(
                row, table, new Layout(layout.name(), layout.shape(), endingWithId, Optional.empty())));
    }

    /** Returns the lookup for a query by one id, or for a first page by id of the rows with given values. */
    public Optional<IndexLookup> of(Query query) {
        if (!query.order().equals(List.of(SortKey.BY_ID)) || query.end() == 0 || Join.occursIn(query.filter())) {
            return Optional.empty();
        }
        List<Value> ids =
                query.filter() instanceof Filter.Where ? query.filter().ids().orElse(List.of()) : List.of();
        boolean isById = ids.size() == 1
                && query.offset() == 0
                && query.after().isEmpty()
                && query.groups().isEmpty();
        return (isById ? Optional.of(new IndexLookup(BY_ID, List.of(ids))) : IndexLookup.of(indexed, query))
                .filter(this::hasPlainKeys);
    }

    private boolean hasPlainKeys(IndexLookup lookup) {
        List<FieldPath> fields = lookup.window().fields();
        for (List<Value> key : lookup.keys()) {
            for (int i = 0; i < fields.size(); i++) {
                if (row.parameter(fields.get(i), key.get(i)) == null) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Selects the windows of several keys. After the fields it gives the number of the row's key, counted from 1. */
    public Function<List<List<Value>>, Sql> selectWindows(IndexLookup.Window window) {
        List<ColumnField> fields = window.fields().stream()
                .map(path -> requireNonNull(row.fields().get(path.toString())))
                .toList();
        String columns = row.selectList("t.");
        String range = LookupStatements.rangeOf(
                fields.stream().map(ColumnField::compared).toList(), i -> "g.k" + i);
        String order = fields.getLast().compared()
                + (window.order().isEmpty() ? "" : ", " + row.key().getFirst().compared());
        return LookupStatements.selectForKeys(
                "t.*, g.n",
                fields.stream()
                        .map(field -> field.column.family() == Column.Family.INTEGER ? Kind.NUMBER : Kind.STRING)
                        .toList(),
                "(SELECT " + columns + " FROM " + table + " AS t WHERE " + range + " ORDER BY " + order + " LIMIT "
                        + window.limit() + ") AS t");
    }
}
