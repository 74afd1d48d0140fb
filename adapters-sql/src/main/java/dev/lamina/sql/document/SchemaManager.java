package dev.lamina.sql.document;

import dev.lamina.error.StartException;
import dev.lamina.query.json.Json;
import dev.lamina.query.sql.DocumentStatements;
import dev.lamina.query.sql.WordIndex;
import dev.lamina.shape.StoredForm;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Storage;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/**
 * Creates the tables and indexes that a database lacks. The table {@code _lamina} records the layout's version,
 * which tables are Lamina's, and the form of each resource.
 */
public record SchemaManager(Database database, Handle handle) {
    private static final int LAYOUT = 1;

    /** The first release would write items without their keys and words. It refuses a database with this version. */
    private static final String WITH_DERIVED_VALUES = "1.1";

    private static final String FORM = "form ";

    /** @throws StartException when the database has a layout of another version */
    public void check() {
        if (hasRecords()
                && !Set.of(Integer.toString(LAYOUT), WITH_DERIVED_VALUES).contains(layout())) {
            throw Storage.newerLayout(database.describe(), layout(), LAYOUT);
        }
    }

    /** Returns the key of the tags of existing tables, if one has been made. */
    public Optional<String> secret() {
        return hasRecords() ? recorded("secret") : Optional.empty();
    }

    public String provideSecret(String fresh) {
        requireLayout();
        return secret().orElseGet(() -> {
            record("secret", fresh);
            return fresh;
        });
    }

    private void requireLayout() {
        if (!exists("_lamina")) {
            handle.execute("CREATE TABLE _lamina (name TEXT PRIMARY KEY, value TEXT NOT NULL)");
        }
        check();
        if (recorded("layout").isEmpty()) {
            record("layout", Integer.toString(LAYOUT));
        }
        // This write makes a read-only database fail at the start, and not at the first request.
        handle.execute("UPDATE _lamina SET value = value WHERE name = 'layout'");
    }

    /** A schema-only copy of a database has this table without rows, and is treated as a new database. */
    private String layout() {
        return recorded("layout").orElse(Integer.toString(LAYOUT));
    }

    public void provide(Layout layout) {
        requireLayout();
        String table = SqlNames.table(layout);
        String key = "table " + table;
        String ids = layout.idKind() == Kind.STRING ? "string" : "integer";
        Optional<String> recorded = recorded(key);
        if (!exists(table)) {
            handle.execute("CREATE TABLE " + SqlNames.quote(table) + " " + database.columns(layout.idKind()));
            record(key, ids);
        } else if (recorded.isEmpty()) {
            throw new StartException(database.describe() + " already has a table " + SqlNames.quote(table)
                    + " that Lamina did not make for this resource; rename the resource, or use another database");
        } else if (!recorded.get().equals(ids)) {
            throw new StartException("the stored ids of " + layout.name() + " are " + recorded.get()
                    + "s, and the definition now makes them " + ids
                    + "s; to convert them, give the resource a new name and \"was\", and migrate");
        }

        provideIndexes(layout, table);
    }

    private void provideIndexes(Layout layout, String table) {
        Map<String, Index> missing = wantedIndexes(layout);
        missing.keySet().removeAll(indexes(table).keySet());
        DocumentStatements statements = statements(layout);
        missing.forEach((name, index) -> {
            if (WordIndex.serves(index)) {
                statements.wordIndex().orElseThrow().create().forEach(handle::execute);
            } else {
                create(statements.createIndex(SqlNames.quote(name), index).orElseThrow(), layout, index);
            }
        });
        if (!missing.isEmpty()) {
            database.indexed(handle, SqlNames.quote(table));
        }
    }

    /** Returns the indexes that a layout needs in this database, by name. */
    private Map<String, Index> wantedIndexes(Layout layout) {
        DocumentStatements statements = statements(layout);
        Set<String> meanings = new HashSet<>();
        Map<String, Index> wanted = new LinkedHashMap<>();
        for (Index index : layout.indexes()) {
            if (WordIndex.serves(index)) {
                wanted.put(statements.wordIndex().orElseThrow().name(), index);
                continue;
            }
            statements
                    .createIndex("", index)
                    .filter(meanings::add)
                    .ifPresent(unnamed -> wanted.putIfAbsent(SqlNames.index(layout, index, unnamed), index));
        }
        return wanted;
    }

    private DocumentStatements statements(Layout layout) {
        return new DocumentStatements(database.dialect(), layout, SqlNames.quote(SqlNames.table(layout)));
    }

    /** Tells by the name of each index on a table whether it is unique. */
    private Map<String, Boolean> indexes(String table) {
        Map<String, Boolean> present = new TreeMap<>();
        handle.select(database.findIndexes(), table)
                .map((row, ignored) -> Map.entry(row.getString(1), row.getBoolean(2)))
                .forEach(index -> present.put(index.getKey(), index.getValue()));
        return present;
    }

    public List<Maintenance.StoredIndex> unusedIndexes(Layout layout) {
        if (!exists(SqlNames.table(layout))) {
            return List.of();
        }
        Set<String> wanted = wantedIndexes(layout).keySet();
        return indexes(SqlNames.table(layout)).entrySet().stream()
                .filter(index -> SqlNames.isOwnIndex(index.getKey()) && !wanted.contains(index.getKey()))
                .map(index -> new Maintenance.StoredIndex(index.getKey(), index.getValue()))
                .toList();
    }

    /** Does nothing if there is no such index. */
    public void dropIndex(String name) {
        database.dropIndex(handle, name);
    }

    public Set<Kind> idKinds(Layout layout) {
        String table = SqlNames.table(layout);
        return owns(table) && exists(table)
                ? Set.of(recorded("table " + table).orElseThrow().equals("string") ? Kind.STRING : Kind.NUMBER)
                : Set.of();
    }

    public boolean hasItems(Layout layout) {
        return !idKinds(layout).isEmpty()
                && handle.select("SELECT 1 FROM " + SqlNames.quote(SqlNames.table(layout)) + " LIMIT 1")
                        .map((row, ignored) -> true)
                        .findOne()
                        .isPresent();
    }

    public Set<String> tables() {
        return recordsUnder("table ").keySet();
    }

    public Map<String, ObjectValue> forms() {
        Map<String, ObjectValue> forms = new TreeMap<>();
        recordsUnder(FORM)
                .forEach((resource, text) -> forms.put(resource, Json.read(text).asObject()));
        return forms;
    }

    public Optional<ObjectValue> form(String resource) {
        return hasRecords()
                ? recorded(FORM + resource).map(text -> Json.read(text).asObject())
                : Optional.empty();
    }

    /** Returns the records whose names start with a prefix, by the rest of their names. */
    private Map<String, String> recordsUnder(String prefix) {
        Map<String, String> records = new TreeMap<>();
        if (hasRecords()) {
            handle.select("SELECT name, value FROM _lamina WHERE name LIKE ?", prefix + "%")
                    .map((row, ignored) -> Map.entry(row.getString(1).substring(prefix.length()), row.getString(2)))
                    .forEach(record -> records.put(record.getKey(), record.getValue()));
        }
        return records;
    }

    /** The caller holds the catalog's lock, so no other server's change is overwritten. */
    public void updateForm(String resource, Function<Optional<ObjectValue>, ObjectValue> change) {
        requireLayout();
        ObjectValue form = change.apply(form(resource));
        if (StoredForm.fromJson(form).hasDerivedValues()) {
            record("layout", WITH_DERIVED_VALUES);
        }
        record(FORM + resource, Json.canonical(form));
    }

    private void create(String statement, Layout layout, Index index) {
        try {
            handle.execute(statement);
        } catch (JdbiException failure) {
            throw SqlExecutor.cause(failure).filter(database::isDuplicate).isPresent()
                    ? layout.duplicatesIn(index)
                    : failure;
        }
    }

    public Set<String> flags(Layout layout) {
        return recorded("flags " + SqlNames.table(layout))
                .map(names -> Set.of(names.split(" ", -1)))
                .orElse(Set.of());
    }

    /** The caller holds the catalog's lock, so no other server's flag is overwritten. */
    public void addFlag(Layout layout, String flag) {
        Set<String> all = new TreeSet<>(flags(layout));
        all.add(flag);
        record("flags " + SqlNames.table(layout), String.join(" ", all));
    }

    public boolean owns(String table) {
        return hasRecords() && recorded("table " + table).isPresent();
    }

    /** A role that may read only some existing tables needs none of the records. */
    private boolean hasRecords() {
        return exists("_lamina") && database.mayRead(handle, "_lamina");
    }

    public boolean exists(String table) {
        return handle.select(database.findTable(), table)
                .map((row, ignored) -> row.getString(1))
                .findFirst()
                .isPresent();
    }

    private Optional<String> recorded(String name) {
        return handle.select("SELECT value FROM _lamina WHERE name = ?", name)
                .map((row, ignored) -> row.getString(1))
                .findOne();
    }

    private void record(String name, String value) {
        handle.execute(
                "INSERT INTO _lamina (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
                name,
                value);
    }
}
