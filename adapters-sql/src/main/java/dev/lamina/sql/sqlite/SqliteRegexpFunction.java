package dev.lamina.sql.sqlite;

import dev.lamina.query.regex.Regex;
import dev.lamina.storage.Deadline;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.sqlite.Function;

/** Implements the REGEXP operator for one connection, because SQLite leaves that to the application. */
final class SqliteRegexpFunction extends Function {
    private static final int MAX_KEPT = 64;

    private final Map<String, Predicate<String>> finders = new HashMap<>();
    private final Supplier<Deadline> deadline;

    SqliteRegexpFunction(Supplier<Deadline> deadline) {
        this.deadline = deadline;
    }

    @Override
    protected void xFunc() throws SQLException {
        String text = value_text(1);
        // A single match can be slow, so SQLite's progress handler might notice the deadline too late.
        if (deadline.get().hasPassed()) {
            error("the deadline passed");
        } else if (text == null) {
            result(0);
        } else {
            if (finders.size() >= MAX_KEPT) {
                finders.clear();
            }
            result(finders.computeIfAbsent(value_text(0), Regex::finder).test(text) ? 1 : 0);
        }
    }
}
