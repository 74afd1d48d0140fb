package dev.lamina.sql.engine;

import dev.lamina.query.sql.Column;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Reads what a SQL engine knows about the tables that other programs created. */
public interface TableCatalog {
    /** Describes why a database refused a write. */
    record Violation(Reason reason, List<String> columns) {}

    enum Reason {
        TAKEN,
        REQUIRED,
        FOREIGN_KEY,
        CHECK,
        /** A value is not of its column's type. */
        UNFIT,
        NOT_PERMITTED,
        NOT_WRITABLE
    }

    /** Returns the tables and views that a statement can name with no schema. */
    List<String> names(Handle handle);

    Optional<TableMetadata> read(Handle handle, String name);

    /**
     * Returns the columns of each index that covers all rows in the columns' own ascending order. It may leave any index out,
     * which only keeps lookups from being batched.
     */
    default List<List<String>> orderedIndexes(Handle handle, TableMetadata relation) {
        return List.of();
    }

    /** Tells whether the column compares different texts as equal, by ignoring case or trailing spaces. */
    boolean comparesLoosely(Handle handle, TableMetadata relation, Column column);

    /** Returns the SQL of a view. */
    Optional<String> viewDefinition(Handle handle, TableMetadata view);

    /** Returns why a write was refused. The list of columns is empty if the database names none. */
    Optional<Violation> violation(SQLException failure, TableMetadata relation);
}
