package dev.lamina.sql.engine;

import dev.lamina.query.sql.Column;
import dev.lamina.shape.OnDelete;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Describes a table or a view, as the database's catalogue reports it.
 *
 * @param sql its quoted name for statements
 * @param lockable whether its rows can be locked, which conditional writes need
 */
public record TableMetadata(
        String name,
        String sql,
        boolean isView,
        boolean lockable,
        boolean hasTriggers,
        List<Column> columns,
        List<Constraint> constraints) {
    /**
     * @param target for a foreign key, the table that it refers to
     * @param targetColumns empty for that table's primary key
     */
    public record Constraint(
            String name,
            Type type,
            List<String> columns,
            String target,
            List<String> targetColumns,
            OnDelete onDelete) {
        public Constraint(String name, Type type, List<String> columns) {
            this(name, type, columns, "", List.of(), OnDelete.IGNORE);
        }
    }

    public enum Type {
        PRIMARY,
        UNIQUE,
        FOREIGN,
        /** A check, an exclusion, or a unique index on expressions or on some rows. */
        OTHER
    }

    public Optional<Column> column(String wanted) {
        return columns.stream()
                .filter(column -> column.name().equals(wanted))
                .findFirst()
                .or(() -> columns.stream()
                        .filter(column -> column.name().equalsIgnoreCase(wanted))
                        .findFirst());
    }

    /** Whether no two rows can have the same values in these columns. */
    public boolean keepsUnique(Collection<String> names) {
        return all(Type.PRIMARY, Type.UNIQUE).anyMatch(unique -> names.containsAll(unique.columns()));
    }

    public Stream<Constraint> all(Type... types) {
        return Stream.of(types).flatMap(type -> constraints.stream().filter(constraint -> constraint.type() == type));
    }
}
