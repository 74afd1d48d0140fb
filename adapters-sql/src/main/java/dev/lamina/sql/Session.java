package dev.lamina.sql;

import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** A borrowed connection, whose statements end at the deadline that it was borrowed with. Failures are Jdbi's. */
interface Session extends AutoCloseable {
    <T> T run(Function<Handle, T> work);

    /** Lets the next query hand its rows over in portions. */
    void stream();

    void begin();

    void commit();

    /** Ends the transaction, if there is one. */
    void rollback();

    /** Rolls back what was not committed, and gives the connection back. */
    @Override
    void close();
}
