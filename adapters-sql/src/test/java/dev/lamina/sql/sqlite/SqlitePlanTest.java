package dev.lamina.sql.sqlite;

import dev.lamina.query.sql.Sql;
import dev.lamina.sql.SearchPlanRules;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.io.TempDir;
import org.sqlite.ProgressHandler;

class SqlitePlanTest extends SearchPlanRules {
    /** Of SQLite's virtual machine; looking at a row takes at least these. */
    private static final int STEPS_PER_ROW = 5;

    @TempDir
    static Path folder;

    @Override
    public String newDatabase() {
        return "sqlite:" + folder.resolve("plans.db");
    }

    @Override
    public Plan explain(Sql sql) {
        return explain(sql, SqlExecutor.Access.READ);
    }

    @Override
    public Plan explainWrite(Sql sql) {
        return explain(new Sql(sql.text() + " RETURNING id", sql.parameters(), false), SqlExecutor.Access.WRITE);
    }

    private Plan explain(Sql sql, SqlExecutor.Access access) {
        return storage.executor().run(CONTEXT, access, handle -> {
            String text = String.join(
                    "\n",
                    JdbiSupport.bind(handle.createQuery("EXPLAIN QUERY PLAN " + sql.text()), sql)
                            .map((row, ignored) -> row.getString("detail"))
                            .list());
            AtomicLong rows = new AtomicLong();
            try (PreparedStatement statement = handle.getConnection().prepareStatement(sql.text())) {
                ProgressHandler.setHandler(handle.getConnection(), STEPS_PER_ROW, new ProgressHandler() {
                    @Override
                    protected int progress() {
                        rows.incrementAndGet();
                        return 0;
                    }
                });
                for (int i = 0; i < sql.parameters().size(); i++) {
                    statement.setObject(i + 1, sql.parameters().get(i));
                }
                for (int run = 0; run < 20; run++) {
                    rows.set(0);
                    try (ResultSet result = statement.executeQuery()) {
                        while (result.next()) {
                            rows.incrementAndGet();
                        }
                    }
                }
            } catch (SQLException failure) {
                throw new IllegalStateException(failure);
            }
            return new Plan(
                    text, !text.contains(" INDEX ") && !text.contains("INTEGER PRIMARY KEY (rowid=?)"), rows.get());
        });
    }
}
