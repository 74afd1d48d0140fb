package dev.lamina.sql.postgres;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.StartException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.PGProperty;

/**
 * Holds what a first connection reveals about a PostgreSQL server.
 *
 * @param isPooled whether a pooler such as PgBouncer is in between, so that each transaction may run in another server
 *     session
 * @param readsCommitted whether READ COMMITTED is the default isolation level
 */
record PostgresServer(boolean isPooled, boolean readsCommitted) {
    /** A pooler makes up the process id that it greets a client with, so it differs from that of the real session. */
    static PostgresServer probe(PostgresUrl url) throws SQLException {
        Properties properties = url.properties();
        PGProperty.PREPARE_THRESHOLD.set(properties, 0);
        try (Connection connection = requireNonNull(new Driver().connect(url.jdbc(), properties));
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(
                        "SELECT pg_backend_pid(), current_setting('default_transaction_isolation'), current_setting('search_path')")) {
            PGConnection driver = connection.unwrap(PGConnection.class);
            String encoding = driver.getParameterStatus("server_encoding");
            if (!"UTF8".equals(encoding)) {
                throw new StartException("cannot use " + url + ": its encoding is " + encoding + ", and must be UTF8");
            }
            row.next();
            boolean isPooled = row.getInt(1) != driver.getBackendPID();
            String schema = url.settings().get("currentSchema");
            if (isPooled && schema != null && !schema.equals(row.getString(3))) {
                throw new StartException("cannot use " + url + ": the connection pooler does not pass currentSchema on."
                        + " Leave it out, and use ALTER ROLE ... SET search_path");
            }
            return new PostgresServer(isPooled, row.getString(2).equals("read committed"));
        }
    }

    /** A named statement would be missing in the next server session, or collide with another client's. */
    Properties properties(PostgresUrl url) {
        Properties properties = url.properties();
        if (isPooled) {
            properties.putIfAbsent(PGProperty.PREPARE_THRESHOLD.getName(), "0");
        }
        return properties;
    }

    /**
     * Sets up a session. Row locks need READ COMMITTED, so that each statement sees what was committed while it waited.
     * JIT is off because the planner overestimates jsonb's set functions and would compile small queries. Behind a
     * pooler only the time zone is set, because the other two settings would stay in a session that other programs get
     * next.
     */
    String sessionSetup() {
        return (isPooled ? "" : "SET default_transaction_isolation = 'read committed'; SET jit = off; ")
                + "SET TIME ZONE 'UTC'";
    }

    boolean needsIsolationPerTransaction() {
        return isPooled && !readsCommitted;
    }
}
