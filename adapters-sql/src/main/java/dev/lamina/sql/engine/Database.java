package dev.lamina.sql.engine;

import dev.lamina.error.Failure;
import dev.lamina.internal.DatabaseException;
import dev.lamina.query.sql.Dialect;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Usage;
import dev.lamina.value.Kind;
import java.sql.SQLException;
import org.jdbi.v3.core.Handle;

/** What differs between SQL databases outside the statements on items. */
public interface Database {
    String describe();

    Dialect dialect();

    TableCatalog relations();

    /** Waits for a connection until the deadline. Only one that was asked for to write may. */
    Session borrow(Deadline deadline, boolean write);

    /** How many reads by id, or inserts, run on one table before further ones wait to be merged. */
    int lanes(boolean write);

    boolean isDuplicate(SQLException failure);

    /** Whether a transaction that failed so may succeed when it is run again. */
    boolean isConflict(SQLException failure);

    /** Whether a wait has passed what {@link Session#limitWaits} allows. */
    default boolean isLockTimeout(SQLException failure) {
        return false;
    }

    /** What a caller is told of any other failure. */
    Failure classify(SQLException failure);

    /** The database's own words on a failure, for whoever starts Lamina. */
    String explain(SQLException failure);

    /** What may be logged of a failure. */
    DatabaseException withhold(SQLException failure);

    /** The column list of a resource's table. */
    String columns(Kind id);

    /** Selects the name of the table or view that the parameter names, if there is one. */
    String findTable();

    /** Selects the name and the uniqueness of each index on the table that the parameter names. */
    String findIndexes();

    default boolean mayRead(Handle handle, String table) {
        return true;
    }

    /** Keeps other servers from changing tables until the transaction ends. */
    void lockCatalog(Handle handle);

    /** Runs after indexes were added to a table. */
    void indexed(Handle handle, String table);

    Usage.Pool pool();

    void close();
}
