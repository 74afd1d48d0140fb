package dev.lamina.query.sql;

import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Builds the PostgreSQL statements that answer the lookups of many callers on one document table at once. */
public final class LookupStatements {
    private final JoinedTable own;
    private final DocumentRowMapping row;
    private final String table;
    private final Function<String, JoinedTable> tables;

    LookupStatements(JoinedTable own, Function<String, JoinedTable> tables) {
        this.own = own;
        this.row = (DocumentRowMapping) own.row;
        this.table = own.table;
        this.tables = tables;
    }

    /** Selects the windows of several keys. In place of the id it gives the number of the row's key, counted from 1. */
    public Function<List<List<Value>>, Sql> selectWindows(IndexLookup.Window window) {
        return selectForKeys(
                "g.n, t.tag, t.updated, t.document",
                window.fields().stream().map(row::kind).toList(),
                "(" + windowOf("t.*", row, table, window, i -> "g.k" + i) + ") AS t");
    }

    public Optional<JoinLookup> joinLookup(Query query) {
        return JoinLookup.of(own, query, tables);
    }

    /**
     * Selects the pages of several lookups as {@link #selectWindows} does, with the number of related items as a fifth
     * column. A lookup without items gives one row whose tag is null.
     */
    public Function<List<List<Value>>, Sql> selectThroughJoin(JoinLookup.Form form) {
        JoinedTable target = tables.apply(form.resource());
        DocumentRowMapping related = (DocumentRowMapping) target.row;
        String keys = windowOf(related.scalar(form.remote()), related, target.table, form.related(), i -> "g.k" + i);
        String ofOneKey = windowOf(
                "t.*",
                row,
                table,
                new IndexLookup.Window(List.of(form.local()), List.of(SortKey.BY_ID), form.limit()),
                i -> "k.value");
        // OFFSET 0 keeps the planner from copying the array's subquery to each of its uses.
        return selectForKeys(
                "g.n, t.tag, t.updated, t.document, cardinality(j.keys)",
                form.related().fields().stream().map(related::kind).toList(),
                "(SELECT ARRAY (" + keys
                        + ") AS keys OFFSET 0) AS j LEFT JOIN LATERAL (SELECT t.* FROM (SELECT DISTINCT unnest(j.keys) AS value) AS k CROSS JOIN LATERAL ("
                        + ofOneKey + ") AS t WHERE cardinality(j.keys) <= " + JoinLookup.MAX_RELATED
                        + " ORDER BY t.id LIMIT " + form.limit() + ") AS t ON TRUE");
    }

    /** @param value gives the expression that the window's field with this index must equal */
    private static String windowOf(
            String columns,
            DocumentRowMapping row,
            String table,
            IndexLookup.Window window,
            IntFunction<String> value) {
        List<FieldPath> fields = window.fields();
        String test = rangeOf(fields.stream().map(row::scalar).toList(), value);

        List<SortKey> order = Lists.concat(List.of(SortKey.ascending(fields.getLast())), window.order());
        return "SELECT " + columns + " FROM " + table + " AS t WHERE " + test + " ORDER BY " + row.order(order)
                + " LIMIT " + window.limit();
    }

    /** Returns the test that each key equals its value. The last is written as a range, as {@link Dialect#groupsByRange} explains. */
    static String rangeOf(List<String> keys, IntFunction<String> value) {
        StringJoiner test = new StringJoiner(" AND ");
        for (int i = 0; i < keys.size(); i++) {
            String key = keys.get(i);
            test.add(
                    i + 1 < keys.size()
                            ? key + " = " + value.apply(i)
                            : key + " >= " + value.apply(i) + " AND " + key + " <= " + value.apply(i));
        }
        return test.toString();
    }

    /** @param forEachKey a FROM item, which finds the values of one key in {@code g.k0}, {@code g.k1} and so on */
    static Function<List<List<Value>>, Sql> selectForKeys(String columns, List<Kind> kinds, String forEachKey) {
        String names = IntStream.range(0, kinds.size()).mapToObj(i -> "k" + i).collect(Collectors.joining(", "));
        String start = "SELECT " + columns + " FROM unnest(";
        String rest = ") WITH ORDINALITY AS g (" + names + ", n) CROSS JOIN LATERAL " + forEachKey;
        return keys -> {
            List<Object> parameters = new ArrayList<>();
            StringJoiner text = new StringJoiner(", ", start, rest);
            for (int i = 0; i < kinds.size(); i++) {
                List<Value> column = new ArrayList<>(keys.size());
                for (List<Value> key : keys) {
                    column.add(key.get(i));
                }
                text.add(PostgresDialect.arrayOfAnyLength(kinds.get(i), column, parameters));
            }
            return new Sql(text.toString(), parameters, false);
        };
    }
}
