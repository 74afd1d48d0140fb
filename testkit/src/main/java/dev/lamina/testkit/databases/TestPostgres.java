package dev.lamina.testkit.databases;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * Provides PostgreSQL for tests. It uses the server in {@code LAMINA_TEST_POSTGRES}, one in Docker with {@code
 * -Pcontainers}, or otherwise an embedded one.
 */
public final class TestPostgres {
    private static final List<String> SCHEMAS = new CopyOnWriteArrayList<>();
    private static final String SERVER = start();

    private TestPostgres() {}

    /** Returns the URL of a new, empty schema. It is dropped at exit. */
    public static String newDatabase() {
        String schema = TestServerSupport.newName();
        execute(SERVER, "CREATE SCHEMA " + schema);
        SCHEMAS.add(schema);
        return SERVER + (SERVER.contains("?") ? "&" : "?") + "currentSchema=" + schema;
    }

    /** Runs a statement directly on the database, bypassing Lamina. */
    public static void execute(String url, String sql) {
        try (Connection connection = connect(url);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    public static Connection connect(String url) throws SQLException {
        URI uri = URI.create(url.replaceFirst("^jdbc:", ""));
        Properties login = new Properties();
        if (uri.getUserInfo() != null) {
            String[] parts = uri.getUserInfo().split(":", 2);
            login.setProperty("user", parts[0]);
            login.setProperty("password", parts.length > 1 ? parts[1] : "");
        }
        return DriverManager.getConnection(url.replaceFirst("^[^/]*//([^/]*@)?", "jdbc:postgresql://"), login);
    }

    private static String start() {
        Optional<String> own = TestServerSupport.own("LAMINA_TEST_POSTGRES");
        if (own.isPresent()) {
            TestServerSupport.atExit(
                    () -> SCHEMAS.forEach(schema -> execute(own.get(), "DROP SCHEMA " + schema + " CASCADE")));
            return own.get();
        }
        if (TestServerSupport.inContainers()) {
            PostgreSQLContainer container = new PostgreSQLContainer("postgres:17");
            container.start();
            return "postgres://%s:%s@%s:%d/%s"
                    .formatted(
                            container.getUsername(),
                            container.getPassword(),
                            container.getHost(),
                            container.getFirstMappedPort(),
                            container.getDatabaseName());
        }
        try {
            return "postgres://postgres@127.0.0.1:" + EmbeddedPostgres.start().getPort() + "/postgres";
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
