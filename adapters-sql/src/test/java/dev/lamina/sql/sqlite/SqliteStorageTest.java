package dev.lamina.sql.sqlite;

import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Options;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.resource.Resource;
import dev.lamina.sql.SqlStorage;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteStorageTest {
    private static final Resource THINGS =
            Resource.of("things", object().field("id", string()).field("s", string().filterable()));

    @TempDir
    Path folder;

    private Api open(Path file, Resource resource) {
        return Api.builder().storage("sqlite:" + file).resource(resource).open();
    }

    private static void execute(Path file, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @Test
    void itWritesAheadAndSyncsFully() {
        try (SqlStorage storage =
                (SqlStorage) new SqliteProvider().open("sqlite:" + folder.resolve("odd name?mode=ro#%41.db"))) {
            List<String> settings = storage.executor()
                    .run(
                            Context.of(Caller.ANONYMOUS, Mode.READ, Deadline.none()),
                            SqlExecutor.Access.WRITE,
                            handle -> Stream.of("journal_mode", "synchronous")
                                    .map(name -> handle.select("PRAGMA " + name)
                                            .mapTo(String.class)
                                            .one())
                                    .toList());

            assertThat(settings).containsExactly("wal", "2");
        }
        assertThat(folder.toFile().list()).containsExactly("odd name?mode=ro#%41.db");
    }

    @Test
    void aFileThatCannotBeUsedGetsOneClearMessage() throws IOException {
        Path text = Files.writeString(folder.resolve("notes.txt"), "These are somebody's notes. ".repeat(20));

        assertThatThrownBy(() -> open(text, THINGS))
                .isInstanceOf(StartException.class)
                .hasMessage("cannot use SQLite at " + text + ": the file is not a SQLite database");
        assertThatThrownBy(() -> open(folder, THINGS)).hasMessageEndingWith("it is a folder");
        assertThatThrownBy(() -> open(folder.resolve("no/a.db"), THINGS))
                .hasMessageEndingWith("there is no folder " + folder.resolve("no"));
        assertThatThrownBy(() -> new SqliteProvider().open("sqlite::memory:")).hasMessageContaining("use memory:");
        assertThat(text).content().startsWith("These are");
    }

    @Test
    void aNewerLayoutIsRefused() throws SQLException {
        Path file = folder.resolve("a.db");
        open(file, THINGS).close();
        execute(file, "UPDATE _lamina SET value = '2' WHERE name = 'layout'");

        assertThatThrownBy(() -> open(file, THINGS))
                .isInstanceOf(StartException.class)
                .hasMessageContaining("layout version 2");
    }

    @Test
    void anotherProgramsTableIsLeftAlone() throws SQLException {
        Path file = folder.resolve("a.db");
        execute(file, "CREATE TABLE Things (id TEXT)");

        assertThatThrownBy(() -> open(file, THINGS))
                .isInstanceOf(StartException.class)
                .hasMessageContaining("that Lamina did not make");
    }

    @Test
    void theTypeOfStoredIdsCannotChange() {
        Path file = folder.resolve("a.db");
        open(file, THINGS).close();

        assertThatThrownBy(() -> open(file, Resource.of("things", object().field("id", integer()))))
                .hasMessage(
                        "the stored ids of things are strings, and the definition now makes them integers; to convert them, give the resource a new name and \"was\", and migrate");
    }

    @Test
    void aLockHeldElsewhereEndsAtTheDeadlineAndReadsGoOn() throws SQLException {
        Path file = folder.resolve("a.db");
        try (Api api = open(file, THINGS);
                Connection other = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = other.createStatement()) {
            Endpoint things = api.resource("things");
            statement.execute("BEGIN IMMEDIATE");
            Endpoint hurried =
                    things.within(Context.of(Caller.ANONYMOUS, Mode.CREATE, Deadline.after(Duration.ofMillis(100))));

            assertThat(catchThrowableOfType(LaminaException.class, () -> hurried.create(ObjectValue.of("id", "a")))
                            .failure())
                    .isEqualTo(Failure.DEADLINE_EXCEEDED);
            assertThat(things.list(Options.options()).items()).isEmpty();
            statement.execute("ROLLBACK");
            assertThat(things.create(ObjectValue.of("id", "a")).id()).isEqualTo(Value.of("a"));
        }
    }

    @Test
    void aRunningStatementEndsAtTheDeadline() {
        try (SqlStorage storage = (SqlStorage) new SqliteProvider().open("sqlite:" + folder.resolve("a.db"))) {
            Context hurried = Context.of(Caller.ANONYMOUS, Mode.LIST, Deadline.after(Duration.ofMillis(100)));
            String endless =
                    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000000000) SELECT count(*) FROM n";

            LaminaException failure = catchThrowableOfType(
                    LaminaException.class,
                    () -> storage.executor()
                            .run(
                                    hurried,
                                    SqlExecutor.Access.READ,
                                    handle -> handle.select(endless)
                                            .mapTo(Long.class)
                                            .one()));

            assertThat(failure.failure()).isEqualTo(Failure.DEADLINE_EXCEEDED);
            assertThat(failure).hasMessageContaining("timeouts.request");
        }
    }
}
