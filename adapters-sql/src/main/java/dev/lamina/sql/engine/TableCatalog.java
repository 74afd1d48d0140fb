package dev.lamina.sql.engine;

import dev.lamina.query.sql.Column;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** What differs between SQL databases about tables that Lamina did not make. */
public interface TableCatalog {
    /** Why a database refused a write. */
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

    /** The tables and views that a statement can name with no schema. */
    List<String> names(Handle handle);

    Optional<Relation> read(Handle handle, String name);

    /** Whether the column takes different texts for equal, by ignoring case or trailing spaces. */
    boolean comparesLoosely(Handle handle, Relation relation, Column column);

    /** The SQL of a view. */
    Optional<String> viewDefinition(Handle handle, Relation view);

    /** With no columns where the database names none. */
    Optional<Violation> violation(SQLException failure, Relation relation);
}
