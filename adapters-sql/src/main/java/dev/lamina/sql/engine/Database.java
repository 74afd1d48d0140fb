package dev.lamina.sql.engine;

import dev.lamina.error.Failure;
import dev.lamina.internal.DatabaseException;
import dev.lamina.query.sql.Column;
import dev.lamina.query.sql.Dialect;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.value.Kind;
import java.sql.SQLException;
import org.jdbi.v3.core.Handle;

/** Provides the operations that differ between SQL engines, other than the statements on items. */
public interface Database {
    String describe();

    Dialect dialect();

    TableCatalog relations();

    /** Waits for a connection until the deadline. Only a connection that was borrowed for writing may write. */
    Session borrow(Deadline deadline, boolean write);

    /** Returns how many reads by id, or inserts, may run at once on one table before further ones are batched. */
    int lanes(boolean write);

    boolean isDuplicate(SQLException failure);

    /** Tells whether a transaction with this failure may succeed when it is retried. */
    boolean isConflict(SQLException failure);

    /** Tells whether a wait has passed what {@link Session#limitWaits} allows. */
    default boolean isLockTimeout(SQLException failure) {
        return false;
    }

    /** Returns the failure that a caller is told of, for any other exception. */
    Failure classify(SQLException failure);

    /** Returns the database's own message, for the person who starts Lamina. */
    String explain(SQLException failure);

    /** Returns the part of a failure that is safe to log. */
    DatabaseException withhold(SQLException failure);

    /** Returns the column list of a resource's table. */
    String columns(Kind id);

    /** Selects the name of the table or view that the parameter names, if there is one. */
    String findTable();

    /** Selects the name and the uniqueness of each index on the table that the parameter names. */
    String findIndexes();

    /** Drops an index that {@link #findIndexes} has named, unless it is gone. */
    default void dropIndex(Handle handle, String name) {
        handle.execute("DROP INDEX IF EXISTS " + Column.quote(name));
    }

    default boolean mayRead(Handle handle, String table) {
        return true;
    }

    /** Keeps other servers from changing tables until the transaction ends. */
    void lockCatalog(Handle handle);

    /** Runs after indexes were added to a table. */
    void indexed(Handle handle, String table);

    StoreStatistics.Pool pool();

    void close();
}
