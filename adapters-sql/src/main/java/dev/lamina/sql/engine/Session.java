package dev.lamina.sql.engine;

import java.time.Duration;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/**
 * Represents a borrowed connection, whose statements are cancelled at the borrower's deadline. Its methods throw Jdbi's
 * exceptions.
 */
public interface Session extends AutoCloseable {
    <T> T run(Function<Handle, T> work);

    /** Makes the next query fetch its rows in batches. */
    void stream();

    void begin();

    /** Begins a transaction that only reads, sees one state of the database, and keeps no writer waiting. */
    void beginSnapshot();

    /**
     * Limits how long a statement waits for a lock, until the transaction ends. A database without deadlocks may do
     * nothing.
     */
    default void limitWaits(Duration longest) {}

    /**
     * Waits until no other transaction that has called this is open, on any server. A database with one writer may do
     * nothing.
     */
    default void queue() {}

    void commit();

    /** Ends the transaction, if there is one. */
    void rollback();

    /** Rolls back what was not committed, and gives the connection back. */
    @Override
    void close();
}
