package dev.lamina.sql.engine;

import java.time.Duration;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** A borrowed connection, whose statements end at the deadline that it was borrowed with. Failures are Jdbi's. */
public interface Session extends AutoCloseable {
    <T> T run(Function<Handle, T> work);

    /** Lets the next query hand its rows over in portions. */
    void stream();

    void begin();

    /** Until the transaction ends, a statement fails when it has waited so long for a lock. A database with no deadlocks need not. */
    default void limitWaits(Duration longest) {}

    /** Waits until no other transaction that has called this is open, on any server. A database with one writer need not. */
    default void queue() {}

    void commit();

    /** Ends the transaction, if there is one. */
    void rollback();

    /** Rolls back what was not committed, and gives the connection back. */
    @Override
    void close();
}
