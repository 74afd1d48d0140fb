package dev.lamina.query.sql;

import dev.lamina.internal.Lists;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;

/** Builds the statement for a page and its embeds. Each is a common table expression, and the result is their union. */
final class EmbedStatement {
    private final JoinedTable own;
    private final Dialect dialect;
    private final Function<String, JoinedTable> tables;
    private final Query query;
    private final Embeds embeds;
    private final List<Object> parameters = new ArrayList<>();
    private final List<DocumentSqlBuilder> builders = new ArrayList<>();

    EmbedStatement(JoinedTable own, Function<String, JoinedTable> tables, Query query, Embeds embeds) {
        this.own = own;
        this.dialect = own.row.dialect();
        this.tables = tables;
        this.query = query;
        this.embeds = embeds;
    }

    Sql build() {
        StringJoiner with = new StringJoiner(", ", "WITH ", " ");
        StringJoiner union = new StringJoiner(" UNION ALL ");
        for (int index = Embeds.PAGE; index < embeds.all().size(); index++) {
            with.add(name(index) + " AS ("
                    + (index == Embeds.PAGE
                            ? builder(own).select(DocumentSqlBuilder.COLUMNS, onItsIndex(query))
                            : select(embeds.all().get(index)))
                    + ")");
            union.add("SELECT " + index + ", t.tag, t.updated, t.document FROM " + inOrder(index, Long.MAX_VALUE)
                    + " AS t");
        }
        return new Sql(
                with.toString() + union, parameters, builders.stream().anyMatch(DocumentSqlBuilder::needsOwnPlan));
    }

    /** A page that is one range of an index must use that index, as it does in a batch. {@link Dialect#groupsByRange} tells how. */
    private Query onItsIndex(Query page) {
        Optional<IndexLookup> lookup = dialect.groupsByRange()
                ? IndexLookup.of(((DocumentRowMapping) own.row).layout(), page)
                : Optional.empty();
        if (lookup.isEmpty()) {
            return page;
        }
        FieldPath last = lookup.get().window().fields().getLast();
        Value value = lookup.get().keys().getFirst().getLast();
        Filter range = new Filter.Where(last, new Condition.Compare(Comparison.AT_LEAST, value))
                .and(new Filter.Where(last, new Condition.Compare(Comparison.AT_MOST, value)));
        return page.filter(Filter.allOf(page.filter()
                        .clauses()
                        .map(clause -> clause.path().equals(last) ? range : clause)
                        .toList()))
                .order(Lists.concat(List.of(SortKey.ascending(last)), page.order()));
    }

    /** No table of Lamina's has spaces in its name, so this name cannot shadow one. */
    private static String name(int index) {
        return "\"lamina embed " + index + "\"";
    }

    private JoinedTable tableOf(int index) {
        return index == Embeds.PAGE ? own : tables.apply(embeds.all().get(index).resource());
    }

    private DocumentSqlBuilder builder(JoinedTable table) {
        builders.add(new DocumentSqlBuilder(table, tables, parameters));
        return builders.getLast();
    }

    /** Returns a FROM item with the first rows of a common table expression, in the order of its query. */
    private String inOrder(int index, long limit) {
        Query ordered = index == Embeds.PAGE ? query : embeds.all().get(index).query();
        boolean sorts = ordered.limit().isPresent() && !dialect.keepsOrderOfWindows();
        return !sorts && limit == Long.MAX_VALUE
                ? name(index)
                : "(SELECT * FROM " + name(index) + " AS t"
                        + (sorts ? builder(tableOf(index)).orderBy(ordered, ordered.order()) : "") + " LIMIT " + limit
                        + ")";
    }

    private String select(Embeds.Embed embed) {
        JoinedTable holder = tableOf(embed.holder());
        JoinedTable target = tables.apply(embed.resource());
        KeySource source = KeySource.of(
                holder,
                embed.holder() == Embeds.PAGE ? inOrder(Embeds.PAGE, embeds.shown()) : name(embed.holder()),
                embed.local());
        String key = source.cell().scalar(source.kind());
        // An index on the id serves only a comparison with an integer, and a number in JSON is a decimal.
        if (source.kind() == Kind.NUMBER && embed.remote().equals(FieldPath.ID)) {
            key = dialect.integerOf(key).orElse(key);
        }
        String keys = key + " AS value FROM " + source.from() + " WHERE "
                + builder(holder).testOfFewRows(embed.holders()) + ") AS g";
        DocumentSqlBuilder builder = builder(target);
        if (embed.query().limit().isEmpty()) {
            return "SELECT " + DocumentSqlBuilder.COLUMNS + " FROM "
                    + dialect.byUniqueKey(
                            target.table,
                            ((DocumentRowMapping) target.row).scalar(embed.remote()),
                            "(SELECT DISTINCT " + keys)
                    + " AND " + builder.testOfFewRows(embed.query().filter());
        }

        // The keys are distinct, because they identify the holders.
        return "SELECT " + DocumentSqlBuilder.COLUMNS + " FROM "
                + dialect.perValue(
                        target.table,
                        "(SELECT " + keys,
                        (columns, value) -> builder.group(columns, embed.query(), embed.remote(), value));
    }
}
