package dev.lamina.sql.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.query.sql.Sql;
import dev.lamina.sql.engine.JdbiSupport;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatementCacheTest {
    private static final Sql ALL = new Sql("SELECT n FROM numbers WHERE n > ? ORDER BY n", List.of(0), false);

    @TempDir
    Path folder;

    private Handle open() {
        Handle handle = JdbiSupport.over(() -> DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("a.db")))
                .open();
        handle.setStatementBuilder(new StatementCache());
        return handle;
    }

    @Test
    void aStatementIsReusedAndHoldsNoSnapshotAfterAnAbandonedRead() {
        try (Handle reader = open();
                Handle writer = open()) {
            writer.execute("PRAGMA journal_mode = WAL");
            writer.execute("CREATE TABLE numbers (n integer PRIMARY KEY)");
            writer.execute("INSERT INTO numbers VALUES (1), (2)");
            List<Statement> used = new ArrayList<>();
            assertThatThrownBy(() -> JdbiSupport.query(reader, ALL, row -> {
                        used.add(row.getStatement());
                        throw new IllegalStateException("enough");
                    }))
                    .hasMessage("enough");

            writer.execute("INSERT INTO numbers VALUES (3)");

            assertThat(reader.select("SELECT count(*) FROM numbers")
                            .mapTo(Long.class)
                            .one())
                    .isEqualTo(3);
            assertThat(JdbiSupport.query(reader, ALL, row -> used.add(row.getStatement())))
                    .isEqualTo(3);
            assertThat(used).allSatisfy(statement -> assertThat(statement).isSameAs(used.getFirst()));
        }
    }

    @Test
    void aStatementRunsAgainAfterItFailedAndAfterItWasEvicted() {
        try (Handle handle = open()) {
            String insert = "INSERT INTO numbers VALUES (?)";
            handle.execute("CREATE TABLE numbers (n integer PRIMARY KEY)");
            handle.execute(insert, 1);
            assertThatThrownBy(() -> handle.execute(insert, 1)).isInstanceOf(JdbiException.class);
            handle.execute(insert, 2);
            IntStream.range(0, 150).forEach(i -> handle.execute("DELETE FROM numbers WHERE n < -" + i));
            handle.execute(insert, 3);

            assertThat(JdbiSupport.query(handle, ALL, row -> {})).isEqualTo(3);
        }
    }
}
