package dev.lamina.sql.sqlite;

import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.decimal;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.sql.AggregateRules;
import dev.lamina.storage.Storer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteAggregateTest extends AggregateRules {
    @TempDir
    static Path folder;

    @Override
    public String newDatabase() {
        return "sqlite:" + folder.resolve("aggregates.db");
    }

    @Override
    public String looseText() {
        return "text COLLATE NOCASE";
    }

    @Test
    void valuesCountAsTheirItemsShowThem() {
        execute(
                "CREATE TABLE odd (id int PRIMARY KEY, s, x real, d numeric(8, 2), t datetime, b boolean)",
                "INSERT INTO odd VALUES (1, 1, 'many', 10, '2024-01-01 01:00:00+02:00', 'yes'), (2, '1', 9e999, 9.5, 'soon', 2), (3, x'ff', 0.5, 0.1, NULL, 'perhaps'), (4, 2.0, 1, NULL, NULL, 0)");
        Storer odd = table(
                "odd",
                object().field("s", string())
                        .field("x", number())
                        .field("d", decimal())
                        .field("t", time())
                        .field("b", bool()));

        assertThat(rows(odd, "s", "count")).containsExactly("/w== 1", "1 2", "2 1");
        assertThat(rows(odd, "", "sum:x max:x count_values:x sum:d min:d max:d"))
                .containsExactly("1.5 1 2 19.6 0.1 10");
        assertThat(rows(odd, "year:t", "count min:t"))
                .containsExactly("2023 1 2023-12-31T23:00:00.000Z", "null 3 null");
        assertThat(rows(odd, "b", "count")).containsExactly("false 1", "null 1", "true 2");
    }
}
