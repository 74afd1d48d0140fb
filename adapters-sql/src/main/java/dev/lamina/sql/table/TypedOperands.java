package dev.lamina.sql.table;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.query.sql.TableStatements;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.Context;
import dev.lamina.value.Value;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.JdbiException;

/** Deals with operands that only the database can check, such as those for an {@code inet} or an {@code interval}. */
record TypedOperands(SqlExecutor executor, TableMetadata relation, TableRowMapping row, TableStatements statements) {
    /** An id that its column cannot hold names no item, and must not fail the query or its transaction. */
    Filter withPossibleIds(Context context, Filter filter) {
        if (row.key().stream().noneMatch(ColumnField::mayRefuseOperand)) {
            return filter;
        }
        return filter.map(clause -> clause.path().equals(FieldPath.ID)
                        && clause.condition() instanceof Condition.In in
                        && !arePossible(context, in.values())
                ? new Filter.Where(
                        FieldPath.ID,
                        new Condition.In(in.values().stream()
                                .filter(id -> arePossible(context, List.of(id)))
                                .toList()))
                : clause);
    }

    private boolean arePossible(Context context, List<Value> ids) {
        Sql probe = statements.count(Filter.in(FieldPath.ID, ids));
        return executor.run(context, SqlExecutor.Access.READ, handle -> {
            boolean isInTransaction = handle.isInTransaction();
            if (isInTransaction) {
                handle.execute("SAVEPOINT probe");
            }
            boolean isPossible = true;
            try {
                JdbiSupport.query(handle, probe, result -> {});
            } catch (JdbiException failure) {
                if (!isUnfit(failure)) {
                    throw failure;
                }
                isPossible = false;
            }
            if (isInTransaction) {
                handle.execute("ROLLBACK TO probe");
                handle.execute("RELEASE probe");
            }
            return isPossible;
        });
    }

    /** A refused operand is the caller's mistake. Any other failure stays as it is. */
    LaminaException explain(LaminaException failure, Query query) {
        Stream<FieldPath> positions = query.after().isEmpty()
                ? Stream.empty()
                : query.order().stream().map(SortKey::path);
        List<String> suspects = Stream.concat(
                        query.filter()
                                .clauses()
                                .filter(clause -> Join.of(clause) == null)
                                .map(Filter.Where::path),
                        positions)
                .map(path -> path.keys().getFirst())
                .distinct()
                .filter(row::mayRefuseOperand)
                .toList();
        return suspects.isEmpty() || !isUnfit(failure)
                ? failure
                : LaminaException.invalidParameters(Issues.of(
                        "filter", String.join(" or ", suspects) + ": an operand is not a valid value for its column"));
    }

    private boolean isUnfit(RuntimeException failure) {
        return SqlExecutor.cause(failure)
                .flatMap(cause -> executor.database().relations().violation(cause, relation))
                .filter(violation -> violation.reason() == TableCatalog.Reason.UNFIT)
                .isPresent();
    }
}
