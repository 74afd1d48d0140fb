package dev.lamina.sql.postgres;

import dev.lamina.sql.engine.Session;
import dev.lamina.storage.Deadline;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.ConnectionException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.postgresql.PGConnection;

/**
 * Wraps a pooled PostgreSQL connection. At its deadline the statement is cancelled, and if that fails the connection is
 * aborted.
 */
final class PostgresSession implements Session {
    private static final System.Logger LOG = System.getLogger(PostgresSession.class.getName());
    private static final Duration BETWEEN_CANCELS = Duration.ofMillis(500);
    private static final int CANCELS_BEFORE_CUTTING = 4;
    private static final Duration COMMITTING = Duration.ofSeconds(30);

    /**
     * This is "lami" in ASCII. The schema is the second key of the lock, because one call may have transactions in two
     * schemas.
     */
    private static final int QUEUE_LOCK = 0x6c616d69;

    private interface Step {
        void run(Connection connection) throws SQLException;
    }

    private final Handle handle;
    private final boolean setsIsolation;
    private final Consumer<Connection> evict;
    private final Consumer<PostgresSession> giveBack;
    private final ReentrantLock lock = new ReentrantLock();
    private volatile Deadline next;
    private int cancels;
    private boolean closed;

    PostgresSession(
            Handle handle,
            boolean setsIsolation,
            Deadline deadline,
            Consumer<Connection> evict,
            Consumer<PostgresSession> giveBack) {
        this.handle = handle;
        this.setsIsolation = setsIsolation;
        this.next = deadline;
        this.evict = evict;
        this.giveBack = giveBack;
    }

    @Override
    public <T> T run(Function<Handle, T> work) {
        return work.apply(handle);
    }

    /** The driver uses a cursor only inside a transaction. */
    @Override
    public void stream() {
        begin();
    }

    @Override
    public void begin() {
        step(connection -> connection.setAutoCommit(false));
        if (setsIsolation) {
            handle.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED");
        }
    }

    @Override
    public void beginSnapshot() {
        step(connection -> connection.setAutoCommit(false));
        handle.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY");
    }

    @Override
    public void limitWaits(Duration longest) {
        handle.execute("SET LOCAL lock_timeout = " + longest.toMillis());
    }

    @Override
    public void queue() {
        handle.execute("SELECT pg_advisory_xact_lock(" + QUEUE_LOCK + ", hashtext(coalesce(current_schema(), '')))");
    }

    /** A commit gets extra time once it has begun, because the caller must learn whether it succeeded. */
    @Override
    public void commit() {
        next = Deadline.after(COMMITTING);
        step(connection -> connection.setAutoCommit(true));
    }

    void enforceDeadline() {
        if (!next.hasPassed() || !lock.tryLock()) {
            return;
        }
        try {
            if (!closed) {
                next = Deadline.after(BETWEEN_CANCELS);
                // We use the driver's own connection, because the pool's wrapper stops working when it is returned.
                Connection driver = handle.getConnection().unwrap(Connection.class);
                Step step = ++cancels > CANCELS_BEFORE_CUTTING
                        ? open -> open.abort(Runnable::run)
                        : open -> open.unwrap(PGConnection.class).cancelQuery();
                Thread.startVirtualThread(() -> quietly(step, driver));
            }
        } catch (SQLException gone) {
            LOG.log(System.Logger.Level.DEBUG, "the connection is closed already", gone);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void rollback() {
        quietly(
                connection -> {
                    if (!connection.getAutoCommit()) {
                        connection.rollback();
                        connection.setAutoCommit(true);
                    }
                },
                handle.getConnection());
    }

    @Override
    public void close() {
        rollback();
        lock.lock();
        try {
            closed = true;
            // A cancel may still be on its way, and must not hit the next caller's statement.
            if (cancels > 0) {
                evict.accept(handle.getConnection());
            }
            handle.close();
        } catch (JdbiException broken) {
            LOG.log(System.Logger.Level.DEBUG, "the pool replaces a broken connection", broken);
        } finally {
            lock.unlock();
            giveBack.accept(this);
        }
    }

    private void step(Step step) {
        try {
            step.run(handle.getConnection());
        } catch (SQLException failure) {
            throw new ConnectionException(failure);
        }
    }

    private static void quietly(Step step, Connection connection) {
        try {
            step.run(connection);
        } catch (SQLException broken) {
            LOG.log(
                    System.Logger.Level.DEBUG,
                    "a broken connection ends its statement and its transaction by itself",
                    broken);
        }
    }
}
