package dev.lamina.query.sql;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Item;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds a statement on one document table from left to right, so that its parameters stay in order. */
final class DocumentSqlBuilder {
    static final String COLUMNS = "t.id, t.tag, t.updated, t.document";

    final List<Object> parameters;
    private final Dialect dialect;
    private final JoinedTable own;
    private final String table;
    private final DocumentRowMapping row;
    private final FilterTranslator predicates;

    private final Map<FieldPath, String> aliases = new HashMap<>();

    DocumentSqlBuilder(JoinedTable own, Function<String, JoinedTable> tables, List<Object> parameters) {
        this.parameters = parameters;
        this.row = (DocumentRowMapping) own.row;
        this.dialect = row.dialect();
        this.own = own;
        this.table = own.table;
        this.predicates = new FilterTranslator(row, tables, parameters);
    }

    boolean needsOwnPlan() {
        return predicates.usedContainment();
    }

    /** Returns the test for a filter that few rows are tested against, so that a join looks up the related items of each. */
    String testOfFewRows(Filter filter) {
        return predicates.of(filter, true);
    }

    Sql done(String text) {
        return new Sql(text, parameters, predicates.usedContainment());
    }

    String bind(Object value) {
        parameters.add(value);
        return "?";
    }

    String columns(Item item) {
        return dialect.operand(item.id(), parameters) + ", " + bind(item.tag()) + ", "
                + bind(item.updated().toEpochMilli()) + ", " + dialect.json(item.document(), parameters);
    }

    String where(Filter filter) {
        return " WHERE " + predicates.of(filter);
    }

    String selectKeys(Query query) {
        StringBuilder columns = new StringBuilder();
        for (FieldPath path : DocumentStatements.selectedKeys(query)) {
            String alias = "sorted" + aliases.size();
            aliases.put(path, alias);
            columns.append(", ")
                    .append(predicates.value(requireNonNull(query.relatedKeys().get(path))))
                    .append(" AS ")
                    .append(alias);
        }
        return columns.toString();
    }

    String orderBy(Query query, List<SortKey> keys) {
        return orderBy("", query, keys);
    }

    private String orderBy(String first, Query query, List<SortKey> keys) {
        return " ORDER BY " + first + predicates.order(query, keys, aliases, row::order);
    }

    String select(String columns, Query query) {
        if (query.groups().isPresent()) {
            FieldPath field = query.groups().get().field();
            return "SELECT " + columns + " FROM "
                    + dialect.perValue(
                            table,
                            dialect.values(row.kind(field), query.groups().get().values(), parameters),
                            (list, value) -> group(list, query, field, value))
                    + orderBy(query, query.order());
        }
        if (!own.searchTerms(query.filter()).isEmpty()) {
            return search(columns, query);
        }
        List<Filter> ranges = query.ranges();
        if (ranges.size() == 1) {
            return page(columns, ranges.getFirst(), query);
        }
        Query head = query.offset(0).limit(query.end()).hold(Query.Hold.NONE);
        String union = ranges.stream()
                .map(range -> "SELECT * FROM (" + page(COLUMNS, range, head) + ") AS t")
                .collect(Collectors.joining(" UNION ALL "));
        return "SELECT " + columns + " FROM (" + union + ") AS t" + orderBy(query, query.order())
                + DocumentStatements.window(query, parameters);
    }

    /** The position is hidden from the planner, which would otherwise also read most of the index of the order. */
    private String search(String columns, Query query) {
        String rows = own.matching(query.filter(), predicates, parameters) + " AND ("
                + predicates.of(new Filter.Or(query.filter(Filter.all()).ranges())) + ") IS TRUE";
        return range(columns, rows, own.words.orElseThrow().beforeOrder(), query.filter(), query);
    }

    /** @param filter replaces the query's own filter and position */
    private String page(String columns, Filter filter, Query query) {

        MergedWindows merged = MergedWindows.of(row.layout(), filter, query).orElse(null);
        if (merged == null) {
            return range(columns, where(filter), filter, query);
        }
        Query ofOneTarget = Query.where(merged.rest()).order(query.order()).limit(query.end());
        return select(columns, ofOneTarget.per(merged.reference(), merged.targets()))
                + DocumentStatements.window(query, parameters);
    }

    /** Selects the window of the items whose field has the value of an expression. */
    String group(String columns, Query query, FieldPath field, String value) {
        String where = where(query.filter()) + " AND ";
        String key = row.scalar(field);
        if (!dialect.groupsByRange()) {
            return range(columns, where + key + " = " + value, query.filter(), query);
        }
        List<SortKey> order = Stream.concat(Stream.of(SortKey.ascending(field)), query.order().stream())
                .toList();
        return range(
                columns,
                where + LookupStatements.rangeOf(List.of(key), i -> value),
                query.filter(),
                query.order(order));
    }

    private String range(String columns, String where, Filter filter, Query query) {
        return range(columns, " FROM " + table + " AS t" + where, "", filter, query);
    }

    private String range(String columns, String rows, String beforeOrder, Filter filter, Query query) {
        return "SELECT " + columns + rows + orderBy(beforeOrder, query, dialect.orderWithin(filter, query.order()))
                + DocumentStatements.window(query, parameters)
                + dialect.lock(query.hold());
    }
}
