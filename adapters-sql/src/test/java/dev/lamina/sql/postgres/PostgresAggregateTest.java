package dev.lamina.sql.postgres;

import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.decimal;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.RelatedField;
import dev.lamina.query.sql.ResultColumns;
import dev.lamina.query.sql.Sql;
import dev.lamina.sql.AggregateRules;
import dev.lamina.sql.PlanRules;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Storer;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.Kind;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PostgresAggregateTest extends AggregateRules {
    @Override
    public String newDatabase() {
        return TestPostgres.newDatabase();
    }

    /** An enum sorts in the order of its labels. */
    @Override
    public String looseText() {
        execute(
                "DO 'BEGIN CREATE TYPE word AS ENUM (''a'', ''B'', ''A'', ''Ulm'', ''ULM''); EXCEPTION WHEN duplicate_object THEN NULL; END'");
        return "word";
    }

    @Test
    void valuesCountAsTheirItemsShowThem() {
        execute(
                "CREATE TABLE odd (id int PRIMARY KEY, r real, m money, d numeric(8, 2), n numeric, t timestamptz, u uuid, a int[])",
                "INSERT INTO odd VALUES (1, 32.38, 1.5, 10, 0.10000000000000000000001, 'infinity', 'a0000000-0000-0000-0000-000000000000', '{1,1,NULL}'),"
                        + " (2, 0.1, 2, 9.5, 0.1, '0044-03-15 12:00Z BC', NULL, '{1,2}'), (3, 'NaN', NULL, 'NaN', 1e400, '2024-01-01 01:00+02', NULL, '{}')");
        Storer odd = table(
                "odd",
                object().field("r", number())
                        .field("m", decimal())
                        .field("d", decimal())
                        .field("n", number())
                        .field("t", time())
                        .field("u", string())
                        .field("a", array(integer())));

        assertThat(rows(odd, "", "sum:r max:r sum:m min:m sum:d min:d max:d"))
                .containsExactly("32.48 32.38 3.50 1.50 19.50 9.50 10.00");
        assertThat(rows(odd, "n", "sum:n min:u"))
                .containsExactly("0.1 0.2 a0000000-0000-0000-0000-000000000000", "null 0 null");
        assertThat(rows(odd, "year:t", "count min:t"))
                .containsExactly("2023 1 2023-12-31T23:00:00.000Z", "null 2 null");
        assertThat(rows(odd, "a", "count")).containsExactly("1 2", "2 1", "null 1");
    }

    @Test
    void theFirstReadOfALargeResultStopsEarly() {
        Sql select = new Sql("SELECT repeat('x', 1000) FROM generate_series(1, 100)", List.of(), false);
        Sql bounded = new ResultColumns(1, List.of(1)).stoppingAfter(select, 2_500);
        List<Boolean> isBeyond = new ArrayList<>();

        storage.executor()
                .run(
                        PlanRules.CONTEXT,
                        SqlExecutor.Access.READ,
                        handle -> JdbiSupport.query(handle, bounded, row -> isBeyond.add(row.getBoolean(2))));

        assertThat(isBeyond).containsExactly(false, false, true);
    }

    @Test
    void aResultThatIsTooLargeForOnePieceComesWholeAndOnce() {
        int groups = 8;
        execute("CREATE VIEW large AS SELECT id, id || repeat('x', 1000000) AS s FROM generate_series(1, " + groups
                + ") AS id");
        Storer large = table("large", object().field("s", string()));
        Aggregation.Group byText =
                new Aggregation.Group(new RelatedField(List.of(), FieldPath.of("s"), Kind.STRING), Optional.empty());
        List<String> ids = new ArrayList<>();

        large.aggregate(
                PlanRules.CONTEXT,
                new Aggregation(Filter.all(), List.of(byText), List.of(), ZoneOffset.UTC, groups),
                row -> ids.add(row.getFirst()
                        .asString()
                        .substring(0, row.getFirst().asString().length() - 1_000_000)));

        assertThat(ids).hasSize(groups).doesNotHaveDuplicates();
    }
}
