package dev.lamina.sql.engine;

import dev.lamina.query.sql.Sql;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Handles;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.SqlStatement;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.StatementCustomizer;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.jdbi.v3.core.statement.TemplateEngine;
import org.postgresql.PGStatement;

/** Configures Jdbi to run our SQL text unchanged, and to keep bound values out of logs. */
public final class JdbiSupport {
    static final int ROWS_PER_FETCH = 1_000;

    /** Takes each row of a result in turn. */
    public interface Rows {
        void take(ResultSet row) throws SQLException;
    }

    private JdbiSupport() {}

    public static Jdbi over(ConnectionFactory connections) {
        Jdbi jdbi = Jdbi.create(connections).setTemplateEngine(TemplateEngine.NOP);
        jdbi.getConfig(StatementExceptions.class).setMessageRendering(StatementExceptions.MessageRendering.NONE);
        jdbi.getConfig(Handles.class).setForceEndTransactions(false);
        return jdbi;
    }

    /** @return how many rows there were */
    public static long query(Handle handle, Sql sql, Rows rows) {
        return bind(handle.createQuery(sql.text()), sql)
                .setFetchSize(ROWS_PER_FETCH)
                .scanResultSet((result, context) -> {
                    try (context) {
                        long count = 0;
                        for (ResultSet row = result.get(); row.next(); count++) {
                            rows.take(row);
                        }
                        return count;
                    }
                });
    }

    public static <S extends SqlStatement<S>> S bind(S statement, Sql sql) {
        for (int i = 0; i < sql.parameters().size(); i++) {
            Object parameter = sql.parameters().get(i);
            statement.bind(i, (position, prepared, ignored) -> prepared.setObject(position, parameter));
        }
        if (sql.needsOwnPlan()) {
            statement.addCustomizer(new StatementCustomizer() {
                @Override
                public void beforeExecution(PreparedStatement prepared, StatementContext context) throws SQLException {
                    prepared.unwrap(PGStatement.class).setPrepareThreshold(0);
                }
            });
        }
        return statement;
    }
}
