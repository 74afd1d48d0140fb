package dev.lamina.sql.engine;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.query.sql.JoinedTable;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Function;

/** Reports an operand that a related table refuses, such as a malformed {@code interval}, as the caller's mistake. */
public record JoinOperands(Function<String, JoinedTable> tables) {
    /** This is the class of SQLSTATEs for a value that does not fit its type. */
    private static final String DATA_EXCEPTION = "22";

    /** Returns any other failure as it is. */
    public LaminaException explain(LaminaException failure, Filter filter) {
        Set<String> suspects = new LinkedHashSet<>();
        collectSuspects(filter, suspects);
        boolean isUnfit = SqlExecutor.cause(failure)
                .filter(cause -> String.valueOf(cause.getSQLState()).startsWith(DATA_EXCEPTION))
                .isPresent();
        return suspects.isEmpty() || !isUnfit
                ? failure
                : LaminaException.invalidParameters(Issues.of(
                        "filter", String.join(" or ", suspects) + ": an operand is not a valid value for its column"));
    }

    private void collectSuspects(Filter filter, Set<String> suspects) {
        Join.replaceIn(filter, (join, path) -> {
            join.filter()
                    .clauses()
                    .filter(clause -> Join.of(clause) == null)
                    .map(clause -> clause.path().keys().getFirst())
                    .filter(tables.apply(join.resource())::mayRefuseOperand)
                    .forEach(field -> suspects.add(field + " of " + join.resource()));
            collectSuspects(join.filter(), suspects);
            return join.clause();
        });
    }
}
