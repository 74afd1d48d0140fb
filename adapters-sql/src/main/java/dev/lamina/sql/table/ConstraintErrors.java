package dev.lamina.sql.table;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.query.sql.Column;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.Layout;
import java.util.Collection;
import java.util.List;

/**
 * Turns a constraint violation in an existing table into Lamina's error. The error names fields, and repeats none of
 * the database's message.
 */
record ConstraintErrors(TableCatalog relations, TableMetadata relation, TableRowMapping row, Layout layout) {
    /**
     * @param written the fields that the statement set; none for a delete
     * @param prefix what the paths of issues start with
     */
    LaminaException explain(LaminaException failure, Collection<ColumnField> written, String prefix) {
        TableCatalog.Violation violation = SqlExecutor.cause(failure)
                .flatMap(cause -> relations.violation(cause, relation))
                .orElse(null);
        if (violation == null) {
            return failure;
        }
        List<ColumnField> named = row.fields().values().stream()
                .filter(field -> violation.columns().contains(field.column().name()))
                .toList();
        return switch (violation.reason()) {
            case TAKEN ->
                new LaminaException(
                        Failure.DUPLICATE, "A unique value is already taken", issues(named, prefix, "already taken"));
            case REQUIRED ->
                LaminaException.invalidDocument(issues(
                        named,
                        prefix,
                        named.isEmpty()
                                ? "the table requires a column that has no field; add a field for it"
                                : "required"));
            case FOREIGN_KEY -> {
                List<ColumnField> keys =
                        named.stream().filter(written::contains).toList();
                yield keys.isEmpty()
                        ? new LaminaException(
                                Failure.REFERENCED,
                                "A foreign key of the database forbids this change to " + layout.name())
                        : LaminaException.invalidDocument(issues(keys, prefix, "breaks a foreign key of the table"));
            }
            case CHECK -> LaminaException.invalidDocument(issues(named, prefix, "breaks a rule of the table"));
            case UNFIT ->
                LaminaException.invalidDocument(
                        issues(named.isEmpty() ? unchecked(written) : named, prefix, "does not fit its column"));
            case NOT_PERMITTED ->
                new LaminaException(Failure.FORBIDDEN, "The database does not permit this change to " + layout.name());
            case NOT_WRITABLE -> notWritable();
        };
    }

    LaminaException notWritable() {
        return new LaminaException(Failure.UNSUPPORTED, "The database cannot write to " + layout.name());
    }

    /** Returns the fields whose values we could not check against their column types beforehand. */
    private static List<ColumnField> unchecked(Collection<ColumnField> written) {
        return written.stream()
                .filter(field -> field.column().family() == Column.Family.OTHER
                        || field.column().family() == Column.Family.ARRAY)
                .toList();
    }

    private static Issues issues(List<ColumnField> fields, String prefix, String message) {
        Issues issues = fields.isEmpty() ? Issues.of(prefix, message) : new Issues();
        fields.forEach(field -> issues.add(Issues.join(prefix, field.name()), message));
        return issues;
    }
}
