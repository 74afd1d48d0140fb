package dev.lamina.sql.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.json.Json;
import dev.lamina.query.sql.ConditionalReplace;
import dev.lamina.query.sql.IndexLookup;
import dev.lamina.query.sql.Sql;
import dev.lamina.sql.SearchPlanRules;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Item;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostgresPlanTest extends SearchPlanRules {
    private static final int RUNS = 20;

    @Override
    public String newDatabase() {
        return TestPostgres.newDatabase();
    }

    /** With equality, the planner would read the table in the order of ids, hoping to meet the value early. */
    @Test
    void aPageWithEmbedsUsesItsIndexForAValueThatNoItemHas() {
        Embeds.Embed parent = new Embeds.Embed(
                Embeds.PAGE, Filter.all(), FieldPath.of("thing"), "things", FieldPath.ID, Query.where(Filter.all()));
        Sql sql = parts.statements()
                .selectWithEmbeds(
                        Query.where(Filter.equal("thing", "none")).limit(4).embeds(new Embeds(3, List.of(parent), 3)));

        Plan plan = explain(sql);

        assertThat(sql.text()).contains(" >= ?", " <= ?");
        assertThat(plan.work()).as(plan.text()).isLessThan(100);
    }

    /** As autovacuum would have by now. */
    @Override
    public void filled() {
        storage.executor()
                .run(
                        CONTEXT,
                        SqlExecutor.Access.WRITE,
                        handle -> handle.execute("VACUUM ANALYZE links, things, \"things.parts\""));
    }

    /** The plan of a prepared statement's twentieth run, by which time the server may have settled on a generic one. */
    @Override
    public Plan explain(Sql sql) {

        AtomicInteger number = new AtomicInteger();
        String numbered =
                Pattern.compile("\\?").matcher(sql.text()).replaceAll(mark -> "\\$" + number.incrementAndGet());
        String types = list(
                sql,
                parameter -> parameter instanceof Long
                        ? "bigint"
                        : parameter instanceof Boolean
                                ? "boolean"
                                : parameter instanceof String
                                        ? "varchar"
                                        : parameter instanceof long[] ? "bigint[]" : "varchar[]");
        String execute = "EXECUTE q" + list(sql, PostgresPlanTest::literal);
        return storage.executor().run(CONTEXT, SqlExecutor.Access.READ, handle -> {
            try (Statement statement = handle.getConnection().createStatement()) {
                statement.execute("SET plan_cache_mode = " + (sql.needsOwnPlan() ? "force_custom_plan" : "auto"));
                statement.execute("PREPARE q" + types + " AS " + numbered);
                for (int run = 1; run < RUNS; run++) {
                    statement.execute(execute);
                }
                ResultSet result = statement.executeQuery("EXPLAIN (ANALYZE, FORMAT JSON) " + execute);
                result.next();
                String text = result.getString(1);
                statement.execute("DEALLOCATE q");
                return new Plan(
                        text,
                        text.contains("Seq Scan"),
                        rows(Json.read(text)
                                .asList()
                                .getFirst()
                                .asObject()
                                .get("Plan")
                                .asObject()));
            } catch (SQLException failure) {
                throw new IllegalStateException(failure);
            }
        });
    }

    private static String list(Sql sql, Function<Object, String> each) {
        return sql.parameters().isEmpty()
                ? ""
                : sql.parameters().stream().map(each).collect(Collectors.joining(", ", " (", ")"));
    }

    private static String literal(Object parameter) {
        if (parameter instanceof long[] numbers) {
            return "ARRAY" + Arrays.toString(numbers);
        }
        return parameter instanceof String[] texts
                ? Stream.of(texts).map(PostgresPlanTest::literal).collect(Collectors.joining(",", "ARRAY[", "]"))
                : "'" + parameter.toString().replace("'", "''") + "'";
    }

    private static long rows(ObjectValue node) {
        double each = Stream.of("Actual Rows", "Rows Removed by Filter")
                .filter(node::has)
                .mapToDouble(key -> node.get(key).asDouble())
                .sum();
        long inner = node.has("Plans")
                ? node.get("Plans").asList().stream()
                        .mapToLong(child -> rows(child.asObject()))
                        .sum()
                : 0;
        return (long) (each * node.get("Actual Loops").asDouble()) + inner;
    }

    @Test
    void equalityOnAnArraysElementsUsesAnIndex() {
        assertIndexed(things, query("{tags: \"t15000\"}", "id"));
    }

    @Test
    void sharedLookupsUseTheirIndexAlsoForKeysThatNoItemHas() {
        IndexLookup lookup = IndexLookup.of(parts.layout(), query("{thing: \"00007\", n: 3}", "id"))
                .orElseThrow();
        Plan plan = explain(parts.statements()
                .lookups()
                .selectWindows(lookup.window())
                .apply(List.of(
                        lookup.keys().getFirst(),
                        List.of(Value.of("none"), Value.of(1)),
                        List.of(Value.of("00007"), Value.of(-1)))));
        assertThat(plan.work()).as(plan.text()).isBetween(1L, 20L);
    }

    @Test
    void sharedSwapsUseTheIndexOfTheIds() {
        Plan plan = explain(things.statements()
                .swap(Stream.of("00001", "00002")
                        .map(id -> new ConditionalReplace(Item.unstamped(ObjectValue.of("id", id)), "stale"))
                        .toList()));
        assertThat(plan.work()).as(plan.text()).isBetween(1L, 20L);
    }

    @Test
    void aSharedSwapPassesOverAHeldRowAndAStaleTag() {
        List<ConditionalReplace> swaps = things.list(CONTEXT, query("{}", "id").limit(3)).stream()
                .map(item -> new ConditionalReplace(item, item.id().asString().equals("00001") ? "stale" : item.tag()))
                .toList();
        List<String> made = new ArrayList<>();
        storage.transaction(CONTEXT, holder -> {
            things.list(holder, query("{id: \"00000\"}", "id").hold(Query.Hold.EXCLUSIVE));
            return storage.executor()
                    .run(
                            CONTEXT,
                            SqlExecutor.Access.WRITE,
                            handle -> JdbiSupport.query(
                                    handle, things.statements().swap(swaps), row -> made.add(row.getString(1))));
        });
        assertThat(made).containsExactly("00002");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        {}               | id
        {n: 3}           | s
        {n: 3}           | -id
        {n: 3, s: "s3"}  | id
        {n: null}        | id
        {n: {$gt: 3}}    | id
        {tags: "t3"}     | id
        """)
    void aQueryThatMayPassOverRowsSharesNoStatement(String filter, String sort) {
        assertThat(IndexLookup.of(things.layout(), query(filter, sort))).isEmpty();
    }
}
