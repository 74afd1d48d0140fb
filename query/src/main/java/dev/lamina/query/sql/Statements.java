package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.match.Orders;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** The statements on one table with the columns id, tag, updated (epoch milliseconds) and document. */
public final class Statements {
    private static final String COLUMNS = "t.id, t.tag, t.updated, t.document";

    private final Dialect dialect;
    private final String table;
    private final Row row;

    /** @param table quoted */
    public Statements(Dialect dialect, Layout layout, String table) {
        this.dialect = dialect;
        this.table = table;
        this.row = new Row(dialect, layout, "t.");
    }

    /** Gives the four columns. */
    public Sql select(Query query) {
        Draft draft = new Draft();
        return draft.done(draft.select(COLUMNS, query));
    }

    public Sql count(Filter filter) {
        Draft draft = new Draft();
        return draft.done("SELECT count(*) FROM " + table + " AS t" + draft.where(filter));
    }

    public Sql insert(List<Item> items) {
        Draft draft = new Draft();
        StringJoiner rows = new StringJoiner(", ");
        for (Item item : items) {
            rows.add("(" + dialect.operand(item.id(), draft.parameters) + ", " + draft.bind(item.tag()) + ", "
                    + draft.bind(item.updated().toEpochMilli()) + ", " + dialect.json(item.document(), draft.parameters)
                    + ")");
        }
        return draft.done("INSERT INTO " + table + " (id, tag, updated, document) VALUES " + rows);
    }

    public Sql replace(Item item, Filter expected) {
        Draft draft = new Draft();
        return draft.done("UPDATE " + table + " AS t SET tag = " + draft.bind(item.tag())
                + ", updated = " + draft.bind(item.updated().toEpochMilli())
                + ", document = " + dialect.json(item.document(), draft.parameters)
                + draft.where(Filter.in(FieldPath.ID, List.of(item.id())).and(expected)));
    }

    public Sql delete(Query query) {
        Draft draft = new Draft();
        String which = query.isWindowed() || !query.after().isEmpty()
                ? " WHERE t.id IN (" + draft.select("t.id", query.hold(Query.Hold.EXCLUSIVE)) + ")"
                : draft.where(query.filter());
        return draft.done("DELETE FROM " + table + " AS t" + which);
    }

    /** An index on scalars, in the very words that the queries use. */
    public String createIndex(String name, Index index) {
        return "CREATE " + (index.unique() ? "UNIQUE " : "") + "INDEX " + name + " ON " + table + " ("
                + new Row(dialect, row.layout(), "").order(index.keys()) + ")";
    }

    /** One statement being written, from left to right. */
    private final class Draft {
        private final List<Object> parameters = new ArrayList<>();
        private final Predicates predicates = new Predicates(row, parameters);

        Sql done(String text) {
            return new Sql(text, parameters);
        }

        String bind(Object value) {
            parameters.add(value);
            return "?";
        }

        String where(Filter filter) {
            return " WHERE " + predicates.of(filter);
        }

        String select(String columns, Query query) {
            String order = " ORDER BY " + row.order(query.order());
            if (query.groups().isPresent()) {
                FieldPath field = query.groups().get().field();
                return "SELECT " + columns + " FROM "
                        + dialect.perValue(
                                table,
                                row.kind(field),
                                query.groups().get().values(),
                                parameters,
                                (list, value) ->
                                        range(list, query.filter(), " AND " + row.scalar(field) + " = " + value, query))
                        + order;
            }
            List<Filter> ranges = query.ranges();
            if (ranges.size() == 1) {
                return range(columns, ranges.getFirst(), "", query);
            }
            Query head = query.offset(0).limit(query.end());
            String union = ranges.stream()
                    .map(range -> "SELECT * FROM (" + range(COLUMNS, range, "", head) + ") AS t")
                    .collect(Collectors.joining(" UNION ALL "));
            return "SELECT " + columns + " FROM (" + union + ") AS t" + order + window(query);
        }

        private String range(String columns, Filter filter, String more, Query query) {
            return "SELECT " + columns + " FROM " + table + " AS t" + where(filter) + more + " ORDER BY "
                    + row.order(Orders.within(filter, query.order())) + window(query) + dialect.lock(query.hold());
        }

        private String window(Query query) {
            return !query.isWindowed()
                    ? ""
                    : " LIMIT " + bind(query.limit().orElse(Long.MAX_VALUE))
                            + (query.offset() == 0 ? "" : " OFFSET " + bind(query.offset()));
        }
    }
}
