package dev.lamina.sql.sqlite;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.sql.SqliteTimes;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.Session;
import dev.lamina.storage.Deadline;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.sqlite.BusyHandler;
import org.sqlite.ProgressHandler;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteErrorCode;

/** Wraps one connection to a SQLite file. It stays open, and is lent to one caller at a time. */
final class SqliteSession implements Session {
    private static final int STEPS_PER_DEADLINE_CHECK = 5_000;
    private static final long BUSY_PAUSE_NANOS = 2_000_000;

    /**
     * Other programs usually hold the lock briefly. One that keeps it must not hang the start, which has no deadline.
     */
    private static final int MAX_BUSY_PAUSES = 30_000;

    private static final Duration OPENING = Duration.ofSeconds(10);

    private final Executor threads;
    private final Consumer<SqliteSession> giveBack;
    private final Handle handle;
    private volatile Deadline deadline = Deadline.after(OPENING);
    private boolean inTransaction;

    SqliteSession(Path file, boolean writer, Executor threads, Consumer<SqliteSession> giveBack) {
        this.threads = threads;
        this.giveBack = giveBack;
        this.handle = JdbiSupport.over(() -> connect(file, writer)).open();
        handle.setStatementBuilder(new StatementCache());
    }

    private Connection connect(Path file, boolean writer) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setGetGeneratedKeys(false);
        // The file is named by a URI, so that no character of its name is read as an option.
        SQLiteConnection connection = (SQLiteConnection) config.createConnection("jdbc:sqlite:" + file.toUri());
        try (Statement statement = connection.createStatement()) {

            watchDeadline(connection);
            org.sqlite.Function.create(
                    connection,
                    "regexp",
                    new SqliteRegexpFunction(() -> deadline),
                    2,
                    org.sqlite.Function.FLAG_DETERMINISTIC);
            org.sqlite.Function.create(
                    connection,
                    SqliteTimes.FUNCTION,
                    new SqliteTimeFunction(),
                    3,
                    org.sqlite.Function.FLAG_DETERMINISTIC);
            SqliteAggregateFunctions.addTo(connection);
            statement.execute("PRAGMA synchronous = FULL");
            statement.execute("PRAGMA foreign_keys = ON");
            while (!tryExecute(statement, writer ? "PRAGMA journal_mode = WAL" : "PRAGMA query_only = ON")) {
                LockSupport.parkNanos(BUSY_PAUSE_NANOS);
            }
            return connection;
        } catch (SQLException failure) {
            connection.close();
            throw failure;
        }
    }

    /** When two servers switch a new file to WAL at once, SQLite refuses one without calling its busy handler. */
    private boolean tryExecute(Statement statement, String sql) throws SQLException {
        try {
            statement.execute(sql);
            return true;
        } catch (SQLException failure) {
            if (failure.getErrorCode() == SQLiteErrorCode.SQLITE_BUSY.code && !deadline.hasPassed()) {
                return false;
            }
            throw failure;
        }
    }

    private void watchDeadline(Connection connection) throws SQLException {
        ProgressHandler.setHandler(connection, STEPS_PER_DEADLINE_CHECK, new ProgressHandler() {
            @Override
            protected int progress() {
                return deadline.hasPassed() ? 1 : 0;
            }
        });
        BusyHandler.setHandler(connection, new BusyHandler() {
            @Override
            protected int callback(int pauses) {
                LockSupport.parkNanos(BUSY_PAUSE_NANOS);
                return deadline.hasPassed() || pauses > MAX_BUSY_PAUSES ? 0 : 1;
            }
        });
    }

    Session until(Deadline end) {
        deadline = end;
        return this;
    }

    /**
     * Runs work on a platform thread. Native code pins a virtual thread's carrier, so a few slow queries would block
     * all other requests.
     */
    @Override
    public <T> T run(Function<Handle, T> work) {
        if (!Thread.currentThread().isVirtual()) {
            return work.apply(handle);
        }
        try {
            return CompletableFuture.supplyAsync(() -> work.apply(handle), threads)
                    .join();
        } catch (RejectedExecutionException closed) {
            throw new LaminaException(Failure.UNAVAILABLE, "The store is closed", closed);
        } catch (CompletionException wrapped) {
            if (wrapped.getCause() instanceof Error error) {
                throw error;
            }
            throw wrapped.getCause() instanceof RuntimeException failure ? failure : wrapped;
        }
    }

    /** SQLite always streams its rows. */
    @Override
    public void stream() {}

    @Override
    public void begin() {
        run(open -> open.execute("BEGIN IMMEDIATE"));
        inTransaction = true;
    }

    /** In WAL mode, a transaction sees the state of its first read. */
    @Override
    public void beginSnapshot() {
        run(open -> open.execute("BEGIN DEFERRED"));
        inTransaction = true;
    }

    /** A commit is not interrupted once it has begun, because the caller must learn whether it succeeded. */
    @Override
    public void commit() {
        deadline = Deadline.none();
        run(open -> open.execute("COMMIT"));
        inTransaction = false;
    }

    @Override
    public void rollback() {
        Deadline own = deadline;
        try {
            if (inTransaction) {
                deadline = Deadline.none();
                handle.execute("ROLLBACK");
            }
        } catch (JdbiException alreadyRolledBack) {
            // SQLite rolls back by itself when a write is interrupted or the disk is full.
        } finally {
            inTransaction = false;
            deadline = own;
        }
    }

    @Override
    public void close() {
        try {
            rollback();
        } finally {
            giveBack.accept(this);
        }
    }

    void disconnect() {
        handle.close();
    }
}
