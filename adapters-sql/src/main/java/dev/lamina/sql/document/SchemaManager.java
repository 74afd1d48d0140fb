package dev.lamina.sql.document;

import dev.lamina.error.StartException;
import dev.lamina.query.sql.DocumentStatements;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.value.Kind;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/**
 * Creates the tables and indexes that a database lacks. The table {@code _lamina} records the layout's version, and
 * which tables are Lamina's.
 */
public record SchemaManager(Database database, Handle handle) {
    private static final int LAYOUT = 1;
    private static final System.Logger LOG = System.getLogger(SchemaManager.class.getName());

    /** @throws StartException when the database has a layout of another version */
    public void check() {
        if (hasRecords() && !layout().equals(Integer.toString(LAYOUT))) {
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
                    + "s, and the definition now makes them " + ids + "s");
        }
        provideIndexes(layout, table);
    }

    private void provideIndexes(Layout layout, String table) {
        Map<String, Boolean> present = new HashMap<>();
        handle.select(database.findIndexes(), table)
                .map((row, ignored) -> Map.entry(row.getString(1), row.getBoolean(2)))
                .forEach(index -> present.put(index.getKey(), index.getValue()));
        DocumentStatements statements = new DocumentStatements(database.dialect(), layout, SqlNames.quote(table));
        Set<String> meanings = new HashSet<>();
        Set<String> wanted = new HashSet<>();
        for (Index index : layout.indexes()) {
            statements
                    .createIndex("", index)
                    .filter(meanings::add)
                    .map(unnamed -> SqlNames.index(layout, index, unnamed))
                    .filter(name -> wanted.add(name) && !present.containsKey(name))
                    .ifPresent(name -> create(
                            statements.createIndex(SqlNames.quote(name), index).orElseThrow(), layout, index));
        }
        if (!present.keySet().containsAll(wanted)) {
            database.indexed(handle, SqlNames.quote(table));
        }
        present.forEach((name, unique) -> {
            if (unique && name.startsWith("_") && !wanted.contains(name)) {
                LOG.log(
                        System.Logger.Level.WARNING,
                        "{0} keeps a unique index that the definition no longer asks for. To remove it: DROP INDEX {1}",
                        layout.name(),
                        SqlNames.quote(name));
            }
        });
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
