package dev.lamina.query.sql;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Builds the SQL statements for a table of Lamina's own, with the columns id, tag, updated (epoch milliseconds) and
 * document.
 */
public final class DocumentStatements {
    private static final String COLUMNS = "t.id, t.tag, t.updated, t.document";

    private final Dialect dialect;
    private final String table;
    private final DocumentRowMapping row;
    private final JoinedTable joined;
    private final LookupStatements lookups;
    private final Function<String, JoinedTable> tables;

    /** Builds statements that join no other table. */
    public DocumentStatements(Dialect dialect, Layout layout, String table) {
        this(dialect, layout, table, resource -> {
            throw new IllegalArgumentException("cannot join " + resource);
        });
    }

    /**
     * @param table the quoted name of the table
     * @param tables gives the table of another resource that a join names
     */
    public DocumentStatements(Dialect dialect, Layout layout, String table, Function<String, JoinedTable> tables) {
        this.tables = tables;
        this.dialect = dialect;
        this.table = table;
        this.row = new DocumentRowMapping(dialect, layout, "t.");
        this.joined = new JoinedTable(table, row, layout.shape(), "", Set.of());
        this.lookups = new LookupStatements(joined, tables);
    }

    public JoinedTable joined() {
        return joined;
    }

    /** Selects the id, tag, time and document of the query's items, and then their {@link #selectedKeys}. */
    public Sql select(Query query) {
        StatementBuilder builder = new StatementBuilder();
        return builder.done(builder.select(COLUMNS + builder.selectKeys(query), query));
    }

    /** Returns the related sort keys whose values a select gives. A query with groups has no cursor, and needs none. */
    public static List<FieldPath> selectedKeys(Query query) {
        return query.relatedKeys().isEmpty() || query.groups().isPresent()
                ? List.of()
                : query.order().stream()
                        .map(SortKey::path)
                        .filter(query.relatedKeys()::containsKey)
                        .toList();
    }

    /** Selects the items with these ids, in any order. The ids must have the kind of the table's id. */
    public Sql selectIds(List<Value> ids) {
        List<Object> parameters = new ArrayList<>();
        String test = ids.size() == 1
                ? "t.id = " + dialect.operand(ids.getFirst(), parameters)
                : dialect.in("t.id", row.layout().idKind(), ids, parameters);
        return new Sql("SELECT " + COLUMNS + " FROM " + table + " AS t WHERE " + test, parameters, false);
    }

    /** Tells whether {@link #lookups} save time, which they do where a statement costs a round trip. */
    public boolean batchesLookups() {
        return dialect.batchesLookups();
    }

    public LookupStatements lookups() {
        return lookups;
    }

    public Sql count(Filter filter) {
        StatementBuilder builder = new StatementBuilder();
        return builder.done("SELECT count(*) FROM " + table + " AS t" + builder.where(filter));
    }

    public Sql insert(List<Item> items) {
        StatementBuilder builder = new StatementBuilder();
        StringJoiner rows = new StringJoiner(", ");
        for (Item item : items) {
            rows.add("(" + builder.columns(item) + ")");
        }
        return builder.done("INSERT INTO " + table + " (id, tag, updated, document) VALUES " + rows);
    }

    public Sql replace(Item item, Filter expected) {
        StatementBuilder builder = new StatementBuilder();
        return builder.done("UPDATE " + table + " AS t SET tag = " + builder.bind(item.tag())
                + ", updated = " + builder.bind(item.updated().toEpochMilli())
                + ", document = " + dialect.json(item.document(), builder.parameters)
                + builder.where(Filter.in(FieldPath.ID, List.of(item.id())).and(expected)));
    }

    /**
     * Replaces items whose tags still match, and returns their ids. It skips locked rows instead of waiting. The ids
     * must differ.
     */
    public Sql swap(List<ConditionalReplace> swaps) {
        StatementBuilder builder = new StatementBuilder();
        StringJoiner rows = new StringJoiner(", ");
        for (ConditionalReplace swap : swaps) {
            rows.add("(" + builder.columns(swap.item()) + ", " + builder.bind(swap.tag()) + ")");
        }
        return builder.done(
                "WITH s (new_id, new_tag, new_updated, new_document, old_tag) AS (VALUES " + rows + ") UPDATE " + table
                        + " AS t SET tag = new_tag, updated = new_updated, document = new_document FROM s WHERE t.id = "
                        + dialect.lockOrSkip(table, "new_id") + " AND t.tag = old_tag RETURNING id");
    }

    public Sql delete(Query query) {
        StatementBuilder builder = new StatementBuilder();
        String where = builder.where(query.filter());
        String window = query.isWindowed() || !query.after().isEmpty()
                ? " AND " + dialect.inSubqueryRunOnce("t.id", builder.select("t.id", query.hold(Query.Hold.EXCLUSIVE)))
                : "";
        return builder.done("DELETE FROM " + table + " AS t" + where + window);
    }

    /**
     * Writes the index with exactly the expressions that queries use. The result is empty when the database has no
     * index of this kind.
     */
    public Optional<String> createIndex(String name, Index index) {
        DocumentRowMapping unqualified = new DocumentRowMapping(dialect, row.layout(), "");
        FieldPath first = index.keys().getFirst().path();
        Optional<String> body = row.layout().isScalar(index)
                ? Optional.of("(" + unqualified.order(index.keys()) + ")")
                : JsonContainment.of(row.layout().shape(), first)
                        .flatMap(pattern -> dialect.containmentIndex(
                                unqualified.field(first.keys().getFirst()).json()));
        return body.map(
                text -> "CREATE " + (index.unique() ? "UNIQUE " : "") + "INDEX " + name + " ON " + table + " " + text);
    }

    /** Builds one statement from left to right, so that its parameters stay in order. */
    private final class StatementBuilder {
        private final List<Object> parameters = new ArrayList<>();
        private final FilterTranslator predicates = new FilterTranslator(row, tables, parameters);

        private final Map<FieldPath, String> aliases = new HashMap<>();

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
            for (FieldPath path : selectedKeys(query)) {
                String alias = "sorted" + aliases.size();
                aliases.put(path, alias);
                columns.append(", ")
                        .append(predicates.value(
                                requireNonNull(query.relatedKeys().get(path))))
                        .append(" AS ")
                        .append(alias);
            }
            return columns.toString();
        }

        String orderBy(Query query, List<SortKey> keys) {
            return " ORDER BY " + predicates.order(query, keys, aliases, row::order);
        }

        String select(String columns, Query query) {
            if (query.groups().isPresent()) {
                FieldPath field = query.groups().get().field();
                return "SELECT " + columns + " FROM "
                        + dialect.perValue(
                                table,
                                row.kind(field),
                                query.groups().get().values(),
                                parameters,
                                (list, value) -> group(list, query, field, value))
                        + orderBy(query, query.order());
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
                    + window(query, parameters);
        }

        /** @param filter replaces the query's own filter and position */
        private String page(String columns, Filter filter, Query query) {
            MergedWindows merged = MergedWindows.of(row.layout(), filter, query).orElse(null);
            if (merged == null) {
                return range(columns, filter, "", query);
            }
            Query ofOneTarget = Query.where(merged.rest()).order(query.order()).limit(query.end());
            return select(columns, ofOneTarget.per(merged.reference(), merged.targets())) + window(query, parameters);
        }

        private String group(String columns, Query query, FieldPath field, String value) {
            String key = " AND " + row.scalar(field);
            if (!dialect.groupsByRange()) {
                return range(columns, query.filter(), key + " = " + value, query);
            }
            List<SortKey> order = Stream.concat(Stream.of(SortKey.ascending(field)), query.order().stream())
                    .toList();
            return range(columns, query.filter(), key + " >= " + value + key + " <= " + value, query.order(order));
        }

        private String range(String columns, Filter filter, String more, Query query) {
            return "SELECT " + columns + " FROM " + table + " AS t" + where(filter) + more
                    + orderBy(query, dialect.orderWithin(filter, query.order())) + window(query, parameters)
                    + dialect.lock(query.hold());
        }
    }

    /** The limit is written as a literal, because a cached plan for a prepared statement must know it. */
    static String window(Query query, List<Object> parameters) {
        if (query.offset() > 0) {
            parameters.add(query.offset());
        }
        return !query.isWindowed()
                ? ""
                : " LIMIT " + query.limit().orElse(Long.MAX_VALUE) + (query.offset() == 0 ? "" : " OFFSET ?");
    }
}
