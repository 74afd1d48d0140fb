package dev.lamina.query.sql;

import dev.lamina.model.Aggregation;
import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;

/**
 * Builds the SQL statements for a table of Lamina's own, with the columns id, tag, updated (epoch milliseconds) and
 * document.
 */
public final class DocumentStatements {

    private final Dialect dialect;
    private final String table;
    private final DocumentRowMapping row;
    private final JoinedTable joined;
    private final LookupStatements lookups;
    private final SqlTemplates selects;
    private final SqlTemplates selectsWithEmbeds;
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
        SqlTemplates.Binder binder = (path, operand) -> dialect.parameter(operand);
        this.selects = new SqlTemplates(binder, this::translate);
        this.selectsWithEmbeds = new SqlTemplates(
                binder,
                query ->
                        new EmbedStatement(joined, tables, query, query.embeds().orElseThrow()).build());
    }

    public JoinedTable joined() {
        return joined;
    }

    /** Selects the id, tag, time and document of the query's items, and then their {@link #selectedKeys}. */
    public Sql select(Query query) {
        return selects.select(query);
    }

    Sql translate(Query query) {
        DocumentSqlBuilder builder = builder();
        return builder.done(builder.select(DocumentSqlBuilder.COLUMNS + builder.selectKeys(query), query));
    }

    /**
     * Selects the query's items and those of its embeds. In place of the id it gives the index of the row's embed, or
     * {@link Embeds#PAGE}. The query has embeds, and no related sort keys.
     */
    public Sql selectWithEmbeds(Query query) {
        return selectsWithEmbeds.select(query);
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

    /** Selects the items with these ids, in any order and perhaps repeatedly. The ids must have the kind of the table's id. */
    public Sql selectIds(List<Value> ids) {
        List<Object> parameters = new ArrayList<>();
        String from = ids.size() == 1
                ? table + " AS t WHERE t.id = " + dialect.operand(ids.getFirst(), parameters)
                : dialect.byUniqueKey(table, "t.id", dialect.values(row.layout().idKind(), ids, parameters));
        return new Sql("SELECT " + DocumentSqlBuilder.COLUMNS + " FROM " + from, parameters, false);
    }

    /** Tells whether {@link #lookups} save time, which they do where a statement costs a round trip. */
    public boolean batchesLookups() {
        return dialect.batchesLookups();
    }

    public LookupStatements lookups() {
        return lookups;
    }

    public Sql count(Filter filter) {
        Sql items = joined.matching(filter, tables, new ArrayList<>());
        return new Sql("SELECT count(*)" + items.text(), items.parameters(), items.needsOwnPlan());
    }

    public Optional<AggregateStatement> aggregate(Aggregation aggregation) {
        return AggregateStatement.of(joined, tables, aggregation);
    }

    /** Returns the index of the search words, if the layout has one. */
    public Optional<WordIndex> wordIndex() {
        return joined.words;
    }

    public Sql insert(List<Item> items) {
        DocumentSqlBuilder builder = builder();
        StringJoiner rows = new StringJoiner(", ");
        for (Item item : items) {
            rows.add("(" + builder.columns(item) + ")");
        }
        return builder.done("INSERT INTO " + table + " (id, tag, updated, document) VALUES " + rows);
    }

    public Sql replace(Item item, Filter expected) {
        DocumentSqlBuilder builder = builder();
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
        DocumentSqlBuilder builder = builder();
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
        DocumentSqlBuilder builder = builder();
        String where = builder.where(query.filter());
        String window = query.isWindowed()
                        || !query.after().isEmpty()
                        || !joined.searchTerms(query.filter()).isEmpty()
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
        String condition = row.layout()
                .uniqueUnless()
                .filter(any -> index.unique())
                .map(member -> " WHERE NOT (" + unqualified.field(member).present() + ")")
                .orElse("");
        return body.map(text -> "CREATE " + (index.unique() ? "UNIQUE " : "") + "INDEX " + name + " ON " + table + " "
                + text + condition);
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

    private DocumentSqlBuilder builder() {
        return new DocumentSqlBuilder(joined, tables, new ArrayList<>());
    }
}
