package dev.lamina.sql.postgres;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.lamina.error.Failure;
import dev.lamina.error.StartException;
import dev.lamina.internal.DatabaseException;
import dev.lamina.internal.OutageGuard;
import dev.lamina.internal.PeriodicTask;
import dev.lamina.query.sql.Dialect;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.Session;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.value.Kind;
import java.io.IOException;
import java.net.UnknownHostException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Connects to a PostgreSQL database through a pool. Callers queue for a connection until their deadline. */
final class PostgresDatabase implements Database {
    private static final Duration RECONNECTING = Duration.ofSeconds(2);
    private static final Duration BETWEEN_ROUNDS = Duration.ofMillis(20);

    /** "lamina" in ASCII: the advisory lock under which servers change tables. */
    private static final long CATALOG_LOCK = 0x6c616d696e61L;

    private final PostgresUrl url;
    private final PostgresServer server;
    private final HikariDataSource pool;
    private final Jdbi jdbi;
    private final Semaphore turns;
    private final Set<PostgresSession> lent = ConcurrentHashMap.newKeySet();
    private final Thread watcher;
    private final OutageGuard outage = new OutageGuard();

    PostgresDatabase(PostgresUrl url) {
        this.url = url;
        this.server = probe();
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(url.jdbc());
        config.setDataSourceProperties(server.properties(url));
        config.setMaximumPoolSize(url.poolSize());
        config.setMinimumIdle(1);
        config.setInitializationFailTimeout(-1);
        config.setConnectionTimeout(RECONNECTING.toMillis());
        config.setValidationTimeout(RECONNECTING.toMillis() / 2);
        config.setConnectionInitSql(server.sessionSetup());

        this.pool = new HikariDataSource(config);
        this.jdbi = JdbiSupport.over(pool::getConnection);
        this.turns = new Semaphore(url.poolSize(), true);
        // One thread checks all deadlines, which is cheaper than a timer for each statement.
        this.watcher = PeriodicTask.start(
                "lamina-deadlines", BETWEEN_ROUNDS, () -> lent.forEach(PostgresSession::enforceDeadline));
    }

    /** We connect once without the pool, which would keep trying and log each failure. */
    private PostgresServer probe() {
        try {
            return PostgresServer.probe(url);

        } catch (SQLException failure) {
            throw new StartException("cannot use " + url + ": " + explain(failure), failure);
        }
    }

    @Override
    public String describe() {
        return url.toString();
    }

    @Override
    public Dialect dialect() {
        return Dialect.postgres();
    }

    @Override
    public Session borrow(Deadline deadline, boolean write) {
        deadline.await(turns::tryAcquire);
        try {
            PostgresSession session = new PostgresSession(
                    outage.connect(jdbi::open),
                    server.needsIsolationPerTransaction(),
                    deadline,
                    pool::evictConnection,
                    done -> {
                        lent.remove(done);
                        turns.release();
                    });
            lent.add(session);
            return session;
        } catch (RuntimeException failure) {
            turns.release();
            throw failure;
        }
    }

    @Override
    public StoreStatistics.Pool pool() {
        return new StoreStatistics.Pool(describe(), url.poolSize(), lent.size(), turns.getQueueLength());
    }

    @Override
    public int lanes(boolean write) {
        return Math.min(url.poolSize(), Math.max(2, Runtime.getRuntime().availableProcessors() / 2));
    }

    @Override
    public boolean isDuplicate(SQLException failure) {
        return "23505".equals(failure.getSQLState());
    }

    @Override
    public boolean isConflict(SQLException failure) {
        return "40P01".equals(failure.getSQLState()) || "40001".equals(failure.getSQLState());
    }

    @Override
    public boolean isLockTimeout(SQLException failure) {
        return "55P03".equals(failure.getSQLState());
    }

    @Override
    public Failure classify(SQLException failure) {
        String state = Objects.requireNonNullElse(failure.getSQLState(), "08");
        if (state.equals("57014")) {
            return Failure.DEADLINE_EXCEEDED;
        }
        // A deferred constraint of an existing table fails at the commit.
        if (state.startsWith("23")) {
            return Failure.INVALID_DOCUMENT;
        }
        // A program limit, or a regular expression that is too complex for it.
        if (state.matches("54...|2201B")) {
            return Failure.UNSUPPORTED;
        }
        // These classes cover the connection, resources, operator actions, system errors and locks. 25006 is a
        // read-only standby.
        return state.matches("(08|53|55|57|58).*|25006") ? Failure.UNAVAILABLE : Failure.INTERNAL;
    }

    @Override
    public String explain(SQLException failure) {
        if (failure.getCause() instanceof UnknownHostException) {
            return "no such host";
        }
        Throwable cause = failure.getCause() instanceof IOException ? failure.getCause() : failure;
        return String.valueOf(cause.getMessage()).lines().findFirst().orElse("").replaceFirst("^(FATAL|ERROR): ", "");
    }

    /**
     * Messages about the connection, the catalogue or the machine are safe to log, because they quote no row unless a
     * function raised them.
     */
    @Override
    public DatabaseException withhold(SQLException failure) {
        ServerErrorMessage error = failure instanceof PSQLException own ? own.getServerErrorMessage() : null;
        String state = Objects.requireNonNullElse(failure.getSQLState(), "08000");
        boolean isSafe =
                state.matches("(08|25|28|3D|3F|40|42|53|54|55|57|58).*") && (error == null || error.getWhere() == null);
        return new DatabaseException("SQLSTATE " + state, isSafe ? explain(failure) : "", failure);
    }

    @Override
    public String columns(Kind id) {
        return "(id " + (id == Kind.STRING ? "text COLLATE \"C\"" : "bigint")
                + " PRIMARY KEY, tag text NOT NULL, updated bigint NOT NULL, document jsonb NOT NULL)";
    }

    @Override
    public String findTable() {
        return "SELECT c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE c.relname = ? AND n.nspname = current_schema()";
    }

    @Override
    public String findIndexes() {
        return "SELECT c.relname, i.indisunique FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid WHERE NOT i.indisprimary AND i.indrelid = quote_ident(?)::regclass";
    }

    @Override
    public boolean mayRead(Handle handle, String table) {
        return handle.select("SELECT has_table_privilege(quote_ident(?), 'SELECT')", table)
                .mapTo(Boolean.class)
                .one();
    }

    @Override
    public void lockCatalog(Handle handle) {
        handle.execute("SELECT pg_advisory_xact_lock(" + CATALOG_LOCK + ")");
    }

    /** The planner knows nothing of a new expression until the table is analysed. An empty one is left to autovacuum. */
    @Override
    public void indexed(Handle handle, String table) {
        if (handle.select("SELECT EXISTS (SELECT 1 FROM " + table + ")")
                .mapTo(Boolean.class)
                .one()) {
            handle.execute("ANALYZE " + table);
        }
    }

    @Override
    public void close() {
        watcher.interrupt();
        pool.close();
    }

    @Override
    public TableCatalog relations() {
        return new PostgresTableCatalog();
    }
}
