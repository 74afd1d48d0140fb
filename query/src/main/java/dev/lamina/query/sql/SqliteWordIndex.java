package dev.lamina.query.sql;

import dev.lamina.internal.Lists;
import dev.lamina.model.WordPrefix;
import dev.lamina.query.json.Json;
import dev.lamina.value.Value;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Indexes the words in a table of their own, with a row for each word of each item. Triggers keep it up to date, whoever writes. */
public final class SqliteWordIndex extends WordIndex {
    /** A trigger is named by the index and its event. The trigger with this ending shows that a table is such an index. */
    public static final String MARK = " insert";

    private static final String PATH = "'$." + WordPrefix.WORDS + "'";
    private static final int SAMPLED_ROWS = 128;

    SqliteWordIndex(String table) {
        super(table);
    }

    /** Returns the statements that remove the index with this name, if there is one. */
    public static List<String> drop(String name) {
        return Stream.concat(
                        Stream.of(MARK, " update", " delete")
                                .map(event -> "DROP TRIGGER IF EXISTS " + Column.quote(name + event)),
                        Stream.of("DROP TABLE IF EXISTS " + Column.quote(name)))
                .toList();
    }

    /** The words of an earlier table of this name may be left, so they are dropped first. */
    @Override
    public List<String> create() {
        String words = Column.quote(name());
        String add = "INSERT INTO " + words + " SELECT DISTINCT value, new.id FROM json_each(new.document, " + PATH
                + ") WHERE type = 'text';";
        String remove = "DELETE FROM " + words
                + " WHERE id = +old.id AND word IN (SELECT value FROM json_each(old.document, " + PATH + "));";
        return Lists.concat(
                drop(name()),
                List.of(
                        "CREATE TABLE " + words
                                + " (word TEXT NOT NULL, id ANY NOT NULL, PRIMARY KEY (word, id)) STRICT, WITHOUT ROWID",
                        "INSERT INTO " + words + " SELECT DISTINCT w.value, t.id FROM " + table
                                + " AS t, json_each(t.document, " + PATH + ") AS w WHERE w.type = 'text' ORDER BY 1, 2",
                        trigger(MARK, "", add),
                        trigger(
                                " update",
                                " WHEN old.id <> new.id OR old.document -> " + PATH + " IS NOT new.document -> " + PATH,
                                remove + " " + add),
                        trigger(" delete", "", remove)));
    }

    private String trigger(String event, String condition, String body) {
        return "CREATE TRIGGER " + Column.quote(name() + event) + " AFTER" + event + " ON " + table + condition
                + " BEGIN " + body + " END";
    }

    /** CROSS JOIN makes the planner start from the words. */
    @Override
    String lookUp(List<SearchTerm> terms, List<Object> parameters) {
        StringJoiner ids = new StringJoiner(" INTERSECT ");
        for (SearchTerm term : terms) {
            parameters.add(Json.canonical(Value.from(term.prefixes().stream()
                    .map(word -> List.of(word.prefix(), word.end()))
                    .toList())));
            ids.add("SELECT DISTINCT w.id FROM json_each(?) AS p CROSS JOIN " + Column.quote(name())
                    + " AS w WHERE w.word >= p.value ->> 0 AND w.word < p.value ->> 1");
        }
        return " FROM (" + ids + ") AS found CROSS JOIN " + table + " AS t WHERE t.id = +found.id";
    }

    @Override
    String beforeOrder() {
        return "";
    }

    @Override
    String isInSample() {
        String first = "(SELECT min(rowid) FROM " + table + ")";
        String step = "((SELECT max(rowid) FROM " + table + ") * 1.0 - " + first + ") / " + SAMPLED_ROWS;
        return "t.rowid IN (WITH RECURSIVE \"lamina steps\" (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM \"lamina steps\" LIMIT "
                + SAMPLED_ROWS + ") SELECT (SELECT min(rowid) FROM " + table + " WHERE rowid >= " + first + " + n * "
                + step + ") FROM \"lamina steps\")";
    }
}
