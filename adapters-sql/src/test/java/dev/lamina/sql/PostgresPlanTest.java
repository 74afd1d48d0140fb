package dev.lamina.sql;

import dev.lamina.model.Query;
import dev.lamina.query.json.Json;
import dev.lamina.query.sql.Sql;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PostgresPlanTest extends PlanRules {
    private static final int RUNS = 20;

    @Override
    String newDatabase() {
        return TestPostgres.newDatabase();
    }

    /** As autovacuum would have by now. */
    @Override
    void filled() {
        storage.run(
                CONTEXT, SqlStorage.Access.WRITE, handle -> handle.execute("VACUUM ANALYZE things, \"things.parts\""));
    }

    /** The plan of a prepared statement's twentieth run, by which time the server may have settled on a generic one. */
    @Override
    Plan explain(SqlStorer storer, Query query) {
        Sql sql = storer.statements().select(query);
        AtomicInteger number = new AtomicInteger();
        String numbered =
                Pattern.compile("\\?").matcher(sql.text()).replaceAll(mark -> "\\$" + number.incrementAndGet());
        String types = list(
                sql,
                parameter -> parameter instanceof Long
                        ? "bigint"
                        : parameter instanceof Boolean
                                ? "boolean"
                                : parameter instanceof String ? "varchar" : "varchar[]");
        String execute = "EXECUTE q" + list(sql, PostgresPlanTest::literal);
        return storage.run(CONTEXT, SqlStorage.Access.READ, handle -> {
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
        return parameter instanceof String[] texts
                ? Stream.of(texts).map(PostgresPlanTest::literal).collect(Collectors.joining(",", "ARRAY[", "]"))
                : "'" + parameter + "'";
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
}
