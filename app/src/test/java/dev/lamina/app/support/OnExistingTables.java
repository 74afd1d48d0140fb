package dev.lamina.app.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.Main;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.Value;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A base for tests that serve tables which they make with SQL. */
public abstract class OnExistingTables extends Served {
    public String url;

    @Override
    public String newDatabase() {
        return url;
    }

    public String introspect() {
        StringWriter out = new StringWriter();
        assertThat(Main.run(Map.of(), new PrintWriter(out, true), new PrintWriter(out, true), "introspect", url))
                .as(out.toString())
                .isZero();
        return out.toString();
    }

    public static String writable(String yaml) {
        return yaml.replace("modes: [read, list]", "modes: all");
    }

    /** The first column of each row. */
    public List<String> sql(String text) throws SQLException {
        try (Connection connection = url.startsWith("sqlite")
                        ? DriverManager.getConnection("jdbc:" + url)
                        : TestPostgres.connect(url);
                Statement statement = connection.createStatement()) {
            List<String> rows = new ArrayList<>();
            if (statement.execute(text)) {
                for (ResultSet row = statement.getResultSet(); row.next(); ) {
                    rows.add(row.getString(1));
                }
            }
            return rows;
        }
    }

    public List<Value> paged(String path, String... parameters) {
        List<Value> items = new ArrayList<>();
        for (Response page = http.get(path, parameters).is(200);
                items.size() < 200;
                page = http.get(page.next()).is(200)) {
            items.addAll(page.untagged().asList());
            if (page.headers().firstValue("Link").isEmpty()) {
                break;
            }
        }
        return items;
    }

    public List<String> pagedIds(String path, String sort) {
        return paged(path, "limit=2", "sort=" + sort).stream()
                .map(item -> item.asObject().get("id").toString().replace("\"", ""))
                .toList();
    }

    public void serveNew(String schema) {
        url = TestPostgres.newDatabase();
        TestPostgres.execute(url, schema);
        serve(writable(introspect()));
    }

    public Program.Output onRows(int exitCode, String command, String... rest) {
        return Program.run(
                exitCode,
                Stream.concat(
                                Stream.of(command, folder.resolve("api.yaml").toString(), "rows", "--storage", url),
                                Stream.of(rest))
                        .toArray(String[]::new));
    }

    /** Runs statements on a new SQLite file. */
    public void createSqlite(String statements) throws SQLException {
        url = "sqlite:" + folder.resolve("a.db");
        for (String statement : statements.strip().split(";\\s+", -1)) {
            sql(statement);
        }
    }
}
