package dev.lamina.sql;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.query.json.StoredJson;
import dev.lamina.query.sql.Dialect;
import dev.lamina.query.sql.DocumentStatements;
import dev.lamina.query.sql.JoinLookup;
import dev.lamina.query.sql.JoinedTable;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.shape.Trait;
import dev.lamina.sql.document.DocumentStorer;
import dev.lamina.sql.document.SchemaManager;
import dev.lamina.sql.document.SqlNames;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.JoinOperands;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.sql.table.SqlIntrospection;
import dev.lamina.sql.table.TableChecker;
import dev.lamina.sql.table.TableStorer;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.IdCounters;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.storage.Storer;
import dev.lamina.value.Texts;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Opens the storers of a SQL database, and creates the tables and indexes that they need. */
public final class SqlStorage implements Storage {
    private static final Duration PER_GUESS = Duration.ofSeconds(10);

    private final Database database;
    private final SqlExecutor executor;
    private final CatalogAccess catalog;

    /** Holds the open tables by the path of their resource. */
    private final Map<String, JoinedTable> tables = new ConcurrentHashMap<>();

    /** Holds the reader for each open table of documents, by the path of its resource. */
    private final Map<String, StoredJson> documents = new ConcurrentHashMap<>();

    /** Existing tables are then used as they are, so that a role with only SELECT is enough. */
    private final boolean onlyReads;

    private SqlStorage(Database database, boolean onlyReads) {
        this.database = database;
        this.executor = new SqlExecutor(database, this);
        this.catalog = new CatalogAccess(executor);
        this.onlyReads = onlyReads;
    }

    /** @throws StartException when the database has a newer layout */
    public static SqlStorage open(Database database) {
        return open(database, false);
    }

    public static SqlStorage openForReading(Database database) {
        return open(database, true);
    }

    private static SqlStorage open(Database database, boolean onlyReads) {
        SqlStorage storage = new SqlStorage(database, onlyReads);
        try {
            storage.catalog.inspect(handle -> {
                new SchemaManager(database, handle).check();
                return handle;
            });
            return storage;
        } catch (RuntimeException failure) {
            database.close();
            throw failure;
        }
    }

    public SqlExecutor executor() {
        return executor;
    }

    @Override
    public String describe() {
        return database.describe();
    }

    @Override
    public Storer open(Layout layout) {
        if (layout.table().isPresent()) {
            TableMetadata relation = catalog.inspect(handle -> TableChecker.relation(database, handle, layout));
            TableRowMapping row = TableChecker.row(database.dialect(), relation, layout);
            boolean hides = layout.shape().contains(shape -> shape.is(Trait.HIDDEN) || shape.is(Trait.CONFIDENTIAL));
            Set<String> loose =
                    catalog.inspect(handle -> TableChecker.looseFields(database.relations(), handle, relation, row));
            TableStorer storer = new TableStorer(
                    executor,
                    layout,
                    relation,
                    row,
                    loose,
                    catalog.inspect(handle -> database.relations().orderedIndexes(handle, relation)),
                    hides && !onlyReads ? secret() : "",
                    this::table);
            tables.put(layout.name(), storer.joined());
            return storer;
        }
        if (!onlyReads || !catalog.read(schema -> schema.owns(SqlNames.table(layout)))) {
            catalog.change(schema -> {
                schema.provide(layout);
                return layout;
            });
        }
        DocumentStatements statements =
                new DocumentStatements(database.dialect(), layout, SqlNames.quote(SqlNames.table(layout)), this::table);
        tables.put(layout.name(), statements.joined());
        documents.put(layout.name(), new StoredJson(layout, database.dialect().parsesDocuments()));
        return new DocumentStorer(
                executor,
                layout,
                statements,
                new JoinOperands(this::table),
                resource -> requireNonNull(documents.get(resource)));
    }

    private JoinedTable table(String resource) {
        return requireNonNull(tables.get(resource));
    }

    @Override
    public boolean prefersJoin(Layout from, Query query) {
        return JoinLookup.of(table(from.name()), query, this::table).isPresent();
    }

    @Override
    public JoinSupport joinSupport(Layout from, Join join) {
        JoinedTable source = tables.get(from.name());
        JoinedTable target = tables.get(join.resource());
        return source == null || target == null || source.isComposite(join.local()) || target.isComposite(join.remote())
                ? JoinSupport.BY_LOOKUP
                : JoinSupport.IN_QUERY;
    }

    @Override
    public Set<String> flags(Layout layout) {
        return catalog.read(schema -> schema.flags(layout));
    }

    @Override
    public boolean addFlag(Layout layout, String flag) {
        return !onlyReads
                && catalog.change(schema -> {
                    schema.addFlag(layout, flag);
                    return true;
                });
    }

    @Override
    public boolean loadsEmbeds() {
        return true;
    }

    @Override
    public boolean servesTables() {
        return true;
    }

    /**
     * Returns the key for the tags of existing tables. If it cannot be stored, it and the tags are valid only while
     * this process runs.
     */
    private String secret() {
        String fresh = Texts.random(32);
        try {
            return catalog.read(schema -> schema.secret())
                    .orElseGet(() -> catalog.change(schema -> schema.provideSecret(fresh)));
        } catch (StartException readOnly) {
            return fresh;
        }
    }

    @Override
    public Optional<IdCounters> idCounters() {
        return Optional.of(
                database.dialect().getClass().isInstance(Dialect.postgres())
                        ? new SequenceCounters(catalog)
                        : new RowCounters(catalog));
    }

    @Override
    public Optional<Maintenance> maintenance() {
        return Optional.of(new SqlMaintenance(catalog, onlyReads));
    }

    /** Lamina's own tables are left out. */
    public IntrospectionResult survey() {
        TableCatalog relations = database.relations();
        List<TableMetadata> all = catalog.inspect(handle -> relations.names(handle).stream()
                .filter(name -> !name.equals("_lamina") && !new SchemaManager(database, handle).owns(name))
                .flatMap(name -> relations.read(handle, name).stream())
                .toList());
        Map<String, String> views = new HashMap<>();
        all.stream()
                .filter(TableMetadata::isView)
                .forEach(view -> catalog.inspect(handle -> relations.viewDefinition(handle, view))
                        .ifPresent(sql -> views.put(view.name(), sql)));
        return SqlIntrospection.of(all, views, sql -> {
            try {
                return executor.run(
                        Context.of(Caller.ANONYMOUS, Mode.READ, Deadline.after(PER_GUESS)),
                        SqlExecutor.Access.READ,
                        handle -> handle.select(sql).mapTo(String.class).findFirst());
            } catch (LaminaException unanswered) {
                return Optional.empty();
            }
        });
    }

    @Override
    public boolean hasTransactions() {
        return true;
    }

    @Override
    public <T> T transaction(Context context, Function<Context, T> work) {
        return executor.transaction(context, work);
    }

    @Override
    public void ping(Deadline deadline) {
        executor.run(
                Context.of(Caller.ANONYMOUS, Mode.READ, deadline),
                SqlExecutor.Access.READ,
                handle -> new SchemaManager(database, handle).exists("_lamina"));
    }

    @Override
    public Optional<StoreStatistics.Pool> pool() {
        return Optional.of(database.pool());
    }

    @Override
    public void close() {
        database.close();
    }
}
