package dev.lamina.sql.sqlite;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import org.jdbi.v3.core.statement.DefaultStatementBuilder;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * Keeps the recently used prepared statements of one SQLite connection, so that SQLite parses and plans each text once. Its
 * driver has no such cache. A statement is not in the cache while it is in use.
 */
final class StatementCache extends DefaultStatementBuilder {
    private static final int CAPACITY = 100;
    private static final int LONGEST_TEXT = 8_000;

    /** SQLite runs some other statements, such as pragmas, while it prepares them. */
    private static final List<String> REUSABLE = List.of("SELECT ", "WITH ", "INSERT ", "UPDATE ", "DELETE ");

    /** The least recently used comes first. Closing the connection closes them all. */
    private final SequencedMap<String, PreparedStatement> idle = new LinkedHashMap<>();

    @Override
    public PreparedStatement create(Connection connection, String sql, StatementContext context) throws SQLException {
        PreparedStatement known = idle.remove(sql);
        return known != null ? known : super.create(connection, sql, context);
    }

    @Override
    public void close(Connection connection, String sql, Statement statement) throws SQLException {
        // The driver closes a statement after some failures.
        if (!(statement instanceof PreparedStatement prepared)
                || prepared.isClosed()
                || !isReusable(sql)
                || idle.containsKey(sql)) {
            super.close(connection, sql, statement);
            return;
        }
        prepared.clearParameters();
        idle.put(sql, prepared);
        if (idle.size() > CAPACITY) {
            idle.pollFirstEntry().getValue().close();
        }
    }

    private static boolean isReusable(String sql) {
        return sql.length() <= LONGEST_TEXT && REUSABLE.stream().anyMatch(sql::startsWith);
    }
}
