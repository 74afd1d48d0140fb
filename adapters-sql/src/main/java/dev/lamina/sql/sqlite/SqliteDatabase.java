package dev.lamina.sql.sqlite;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.DatabaseException;
import dev.lamina.query.sql.Dialect;
import dev.lamina.query.sql.SqliteWordIndex;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.Session;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.value.Kind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/**
 * Connects to a SQLite file in WAL mode. Writers queue for a single connection, while readers use other connections
 * concurrently.
 */
final class SqliteDatabase implements Database {
    private static final int READERS = Math.max(4, Runtime.getRuntime().availableProcessors());

    private final Path file;
    private final boolean writes;
    private final List<SqliteSession> all = new ArrayList<>();
    private final BlockingQueue<SqliteSession> writer = new ArrayBlockingQueue<>(1, true);
    private final BlockingQueue<SqliteSession> readers = new ArrayBlockingQueue<>(READERS, true);
    private final AtomicInteger waiting = new AtomicInteger();
    private final ExecutorService threads = Executors.newCachedThreadPool(
            Thread.ofPlatform().daemon().name("lamina-sqlite-", 1).factory());

    /** @param writes if false, the file is not changed at all, not even switched to WAL */
    SqliteDatabase(Path file, boolean writes) {
        this.file = file;
        this.writes = writes;
        obstacle().filter(any -> writes).ifPresent(why -> {
            throw new StartException("cannot use " + describe() + ": " + why);
        });
        try {
            for (int i = writes ? 0 : 1; i <= READERS; i++) {
                BlockingQueue<SqliteSession> pool = i == 0 ? writer : readers;
                all.add(new SqliteSession(file, i == 0, threads, pool::add));
                pool.add(all.getLast());
            }
        } catch (JdbiException failure) {
            close();
            throw new StartException(
                    "cannot use " + describe() + ": "
                            + SqlExecutor.cause(failure).map(this::explain).orElse("it cannot be opened"),
                    failure);
        }
    }

    private Optional<String> obstacle() {
        Path folder = file.getParent();
        if (folder == null || Files.isDirectory(file)) {
            return Optional.of("it is a folder");
        }
        if (!Files.isDirectory(folder)) {
            return Optional.of("there is no folder " + folder);
        }
        if (!Files.isWritable(folder)) {
            return Optional.of("the folder " + folder + " is not writable");
        }
        return Files.exists(file) && !Files.isWritable(file)
                ? Optional.of("the file is not writable")
                : Optional.empty();
    }

    @Override
    public String describe() {
        return "SQLite at " + file;
    }

    @Override
    public Dialect dialect() {
        return Dialect.sqlite();
    }

    @Override
    public Session borrow(Deadline deadline, boolean write) {
        if (threads.isShutdown()) {
            throw new LaminaException(Failure.UNAVAILABLE, "The store is closed");
        }
        if (write && !writes) {
            throw new LaminaException(Failure.UNSUPPORTED, "The file is not writable");
        }
        List<SqliteSession> free = new ArrayList<>(1);
        waiting.incrementAndGet();
        try {
            deadline.await((time, unit) -> {
                SqliteSession session = (write ? writer : readers).poll(time, unit);
                return session != null && free.add(session);
            });
        } finally {
            waiting.decrementAndGet();
        }
        return free.getFirst().until(deadline);
    }

    @Override
    public StoreStatistics.Pool pool() {
        return new StoreStatistics.Pool(
                describe(), READERS + 1, READERS + 1 - readers.size() - writer.size(), waiting.get());
    }

    @Override
    public int lanes(boolean write) {
        return write ? 1 : READERS / 2;
    }

    @Override
    public boolean isDuplicate(SQLException failure) {
        return failure instanceof SQLiteException sqlite
                && Set.of(SQLiteErrorCode.SQLITE_CONSTRAINT_UNIQUE, SQLiteErrorCode.SQLITE_CONSTRAINT_PRIMARYKEY)
                        .contains(sqlite.getResultCode());
    }

    /** Transactions take the write lock as they begin, so they never lose it. */
    @Override
    public boolean isConflict(SQLException failure) {
        return false;
    }

    @Override
    public Failure classify(SQLException failure) {
        return switch (primaryCode(failure)) {
            // A session waits for a lock, and runs, until its deadline.
            case SQLITE_INTERRUPT, SQLITE_BUSY -> Failure.DEADLINE_EXCEEDED;
            case SQLITE_TOOBIG -> Failure.UNSUPPORTED;
            case SQLITE_ERROR ->
                String.valueOf(failure.getMessage()).contains("Expression tree is too large")
                        ? Failure.UNSUPPORTED
                        : Failure.INTERNAL;
            case SQLITE_CONSTRAINT -> Failure.INVALID_DOCUMENT;
            case SQLITE_MISUSE, SQLITE_RANGE -> Failure.INTERNAL;
            default -> Failure.UNAVAILABLE;
        };
    }

    @Override
    public String explain(SQLException failure) {
        return switch (primaryCode(failure)) {
            case SQLITE_NOTADB -> "the file is not a SQLite database";
            case SQLITE_READONLY, SQLITE_CANTOPEN -> "the file cannot be opened for writing";
            case SQLITE_BUSY -> "another program keeps it locked";
            default -> String.valueOf(failure.getMessage());
        };
    }

    /**
     * SQLite's messages are safe to log, because they name only columns. Only a trigger's message can contain values.
     */
    @Override
    public DatabaseException withhold(SQLException failure) {
        SQLiteErrorCode code = primaryCode(failure);
        return new DatabaseException(
                code.name(), code == SQLiteErrorCode.SQLITE_CONSTRAINT ? "" : explain(failure), failure);
    }

    private static SQLiteErrorCode primaryCode(SQLException failure) {
        return SQLiteErrorCode.getErrorCode(failure.getErrorCode() & 0xff);
    }

    @Override
    public String columns(Kind id) {
        return "(id " + (id == Kind.STRING ? "TEXT" : "INTEGER")
                + " PRIMARY KEY, tag TEXT NOT NULL, updated INTEGER NOT NULL, document TEXT NOT NULL) STRICT";
    }

    @Override
    public String findTable() {
        return "SELECT name FROM sqlite_schema WHERE name = ? COLLATE NOCASE";
    }

    /** The table of the search words counts as an index. */
    @Override
    public String findIndexes() {
        return "WITH wanted (name) AS (SELECT ?) SELECT i.name, i.\"unique\" FROM wanted, pragma_index_list(wanted.name) AS i UNION ALL SELECT w.name, 0 FROM wanted, ("
                + SqliteTableCatalog.WORD_INDEXES + ") AS w WHERE w.owner = wanted.name COLLATE NOCASE";
    }

    @Override
    public void dropIndex(Handle handle, String name) {
        Database.super.dropIndex(handle, name);
        SqliteWordIndex.drop(name).forEach(handle::execute);
    }

    /** The transaction already has the only write lock. */
    @Override
    public void lockCatalog(Handle handle) {}

    @Override
    public void indexed(Handle handle, String table) {}

    /** The writer is closed last, because only it can checkpoint the log into the file. */
    @Override
    public void close() {
        threads.shutdown();
        all.reversed().forEach(SqliteSession::disconnect);
    }

    @Override
    public TableCatalog relations() {
        return new SqliteTableCatalog();
    }
}
