package dev.lamina.sql.sqlite;

import dev.lamina.query.json.Json;
import dev.lamina.query.sql.Column;
import dev.lamina.query.sql.SqliteWordIndex;
import dev.lamina.shape.OnDelete;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.value.Value;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;
import org.sqlite.SQLiteException;

/** Reads SQLite's catalogue. */
final class SqliteTableCatalog implements TableCatalog {
    /** Selects the name of each table that is an index of search words, and its owner. */
    static final String WORD_INDEXES = "SELECT substr(name, 1, length(name) - " + SqliteWordIndex.MARK.length()
            + ") AS name, tbl_name AS owner FROM sqlite_schema WHERE type = 'trigger' AND name GLOB '_*_words_"
            + "[0-9a-f]".repeat(10) + SqliteWordIndex.MARK + "'";

    /** Every ordinary table has this key, whether or not a column is an alias for it. */
    static final String ROWID = "rowid";

    private static final Pattern SIZE = Pattern.compile("\\(\\s*(\\d{1,9})\\s*(?:,\\s*(\\d{1,9})\\s*)?\\)");

    @Override
    public List<String> names(Handle handle) {
        return handle.select(
                        "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'"
                                + " AND name NOT IN (SELECT name FROM (" + WORD_INDEXES + ")) ORDER BY name")
                .mapTo(String.class)
                .list();
    }

    @Override
    public Optional<TableMetadata> read(Handle handle, String wanted) {
        record Found(String name, boolean isView, boolean hasRowid) {}
        return handle.select(
                        "SELECT name, type = 'view', NOT wr FROM pragma_table_list WHERE schema = 'main' AND name = ? COLLATE NOCASE",
                        wanted)
                .map((row, ignored) -> new Found(row.getString(1), row.getBoolean(2), row.getBoolean(3)))
                .findOne()
                .map(found -> relation(handle, found.name(), found.isView(), found.hasRowid() && !found.isView()));
    }

    private static TableMetadata relation(Handle handle, String name, boolean isView, boolean hasRowid) {
        List<String> primary = handle.select("SELECT name FROM pragma_table_xinfo(?) WHERE pk > 0 ORDER BY pk", name)
                .mapTo(String.class)
                .list();
        List<Column> columns = new ArrayList<>(handle.select(
                        "SELECT name, upper(type), \"notnull\", hidden, dflt_value FROM pragma_table_xinfo(?)", name)
                .map((row, ignored) -> column(row, hasRowid && primary.equals(List.of(row.getString(1)))))
                .list());
        if (primary.isEmpty()
                && hasRowid
                && columns.stream().noneMatch(column -> column.name().equalsIgnoreCase(ROWID))) {
            columns.addFirst(new Column(
                    ROWID,
                    Column.Family.INTEGER,
                    "INTEGER",
                    false,
                    true,
                    Optional.of("NULL"),
                    0,
                    0,
                    List.of(),
                    Column.Family.INTEGER));
        }
        List<TableMetadata.Constraint> constraints = new ArrayList<>();
        if (!primary.isEmpty() || columns.getFirst().name().equals(ROWID)) {
            constraints.add(new TableMetadata.Constraint(
                    "", TableMetadata.Type.PRIMARY, primary.isEmpty() ? List.of(ROWID) : primary));
        }
        handle.select(
                        "SELECT l.name, l.partial OR min(i.cid) < 0, json_group_array(i.name ORDER BY i.seqno) FILTER (WHERE i.name NOTNULL) FROM pragma_index_list(?) l, pragma_index_info(l.name) i WHERE l.\"unique\" AND l.origin <> 'pk' GROUP BY l.name",
                        name)
                .map((row, ignored) -> new TableMetadata.Constraint(
                        row.getString(1),
                        row.getBoolean(2) ? TableMetadata.Type.OTHER : TableMetadata.Type.UNIQUE,
                        texts(row.getString(3))))
                .forEach(constraints::add);
        handle.select(
                        "SELECT json_group_array(\"from\" ORDER BY seq), \"table\", json_group_array(\"to\" ORDER BY seq) FILTER (WHERE \"to\" NOTNULL), on_delete FROM pragma_foreign_key_list(?) GROUP BY id",
                        name)
                .map((row, ignored) -> new TableMetadata.Constraint(
                        "",
                        TableMetadata.Type.FOREIGN,
                        texts(row.getString(1)),
                        row.getString(2),
                        texts(row.getString(3)),
                        switch (row.getString(4)) {
                            case "CASCADE" -> OnDelete.CASCADE;
                            case "SET NULL" -> OnDelete.UNSET;
                            case "SET DEFAULT" -> OnDelete.IGNORE;
                            default -> OnDelete.RESTRICT;
                        }))
                .forEach(constraints::add);
        boolean hasTriggers = handle.select(
                                "SELECT count(*) FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE",
                                name)
                        .mapTo(Integer.class)
                        .one()
                > 0;
        return new TableMetadata(name, Column.quote(name), isView, !isView, hasTriggers, columns, constraints);
    }

    /** @param isSoleKey if its type is INTEGER, it is then the rowid */
    private static Column column(ResultSet row, boolean isSoleKey) throws SQLException {
        String type = row.getString(2);
        boolean isRowid = isSoleKey && type.equals("INTEGER");
        Column.Family family = family(type);
        Matcher size = SIZE.matcher(type);
        boolean isSized = family == Column.Family.TEXT && size.find();
        return new Column(
                row.getString(1),
                family,
                type,
                !row.getBoolean(3) && !isRowid,
                row.getInt(4) > 1,
                isRowid ? Optional.of("NULL") : Optional.ofNullable(row.getString(5)),
                isSized ? Integer.parseInt(size.group(1)) : 0,
                0,
                List.of(),
                family);
    }

    /** Returns the usual meaning of a declared type name, which is more precise than SQLite's five affinities. */
    private static Column.Family family(String type) {
        Map<String, Column.Family> byWord = new LinkedHashMap<>();
        byWord.put("BOOL", Column.Family.BOOLEAN);
        byWord.put("DATETIME|TIMESTAMP", Column.Family.TIME);
        byWord.put("DATE", Column.Family.DATE);
        byWord.put("JSON", Column.Family.JSON);
        byWord.put("INT(?!ERVAL)", Column.Family.INTEGER);
        byWord.put("CHAR|CLOB|TEXT|UUID|STRING|TIME", Column.Family.TEXT);
        byWord.put("REAL|FLOA|DOUB|NUM|DEC|MONEY", Column.Family.FLOAT);
        return byWord.entrySet().stream()
                .filter(word -> Pattern.compile(word.getKey()).matcher(type).find())
                .findFirst()
                .map(Map.Entry::getValue)
                .orElse(Column.Family.OTHER);
    }

    private static List<String> texts(String json) {
        return Json.read(json).asList().stream().map(Value::asString).toList();
    }

    /** No pragma tells a column's collation, but a union's column takes it from its first select. */
    @Override
    public boolean comparesLoosely(Handle handle, TableMetadata relation, Column column) {
        return handle.select("SELECT v IN ('A', 'a ') FROM (SELECT " + Column.quote(column.name()) + " AS v FROM "
                        + relation.sql() + " WHERE FALSE UNION ALL SELECT 'a')")
                .mapTo(Boolean.class)
                .one();
    }

    @Override
    public Optional<String> viewDefinition(Handle handle, TableMetadata view) {
        return handle.select("SELECT sql FROM sqlite_schema WHERE type = 'view' AND name = ?", view.name())
                .mapTo(String.class)
                .findOne();
    }

    /** SQLite names the columns only in its message, which for a check holds the check's name or its text. */
    @Override
    public Optional<Violation> violation(SQLException failure, TableMetadata relation) {
        String message = String.valueOf(failure.getMessage());
        Reason reason = !(failure instanceof SQLiteException sqlite)
                ? null
                : switch (sqlite.getResultCode()) {
                    case SQLITE_CONSTRAINT_UNIQUE, SQLITE_CONSTRAINT_PRIMARYKEY, SQLITE_CONSTRAINT_ROWID ->
                        Reason.TAKEN;
                    case SQLITE_CONSTRAINT_NOTNULL -> Reason.REQUIRED;
                    case SQLITE_CONSTRAINT_FOREIGNKEY -> Reason.FOREIGN_KEY;
                    case SQLITE_CONSTRAINT_TRIGGER ->
                        message.contains("FOREIGN KEY constraint") ? Reason.FOREIGN_KEY : Reason.CHECK;
                    case SQLITE_CONSTRAINT_CHECK -> Reason.CHECK;
                    case SQLITE_CONSTRAINT_DATATYPE, SQLITE_MISMATCH -> Reason.UNFIT;
                    default -> message.contains("because it is a view") ? Reason.NOT_WRITABLE : null;
                };
        String named = message.replaceFirst(
                        "(?s)^.*?(constraint failed: |value in \\w+ column |$)(?!.*constraint failed: )", "")
                .replace(relation.name() + ".", "");
        List<String> columns = reason == Reason.FOREIGN_KEY
                ? relation.all(TableMetadata.Type.FOREIGN)
                        .flatMap(key -> key.columns().stream())
                        .toList()
                : relation.columns().stream()
                        .map(Column::name)
                        .filter(column -> Pattern.compile("(?i)(?<!\\w)" + Pattern.quote(column) + "(?!\\w)")
                                .matcher(named)
                                .find())
                        .toList();
        return Optional.ofNullable(reason).map(found -> new Violation(found, columns));
    }
}
