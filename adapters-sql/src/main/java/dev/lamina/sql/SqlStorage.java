package dev.lamina.sql;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.DatabaseException;
import dev.lamina.model.Query;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.sql.Statements;
import dev.lamina.query.sql.TableRow;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.storage.Survey;
import dev.lamina.storage.Usage;
import dev.lamina.value.Texts;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** A SQL database: its transactions, and the turning of its failures into ours. */
final class SqlStorage implements Storage {
    /** A database may roll back by itself after a failure. What follows must then not run outside the transaction. */
    private static final class Transaction {
        final Session session;

        @Nullable
        LaminaException failure;

        Transaction(Session session) {
            this.session = session;
        }

        Session usable() {
            if (failure != null) {
                throw failure;
            }
            return session;
        }
    }

    enum Access {
        READ,
        /** A read of more rows than should be held at once. */
        STREAM,
        WRITE;

        static Access toRead(Query query) {
            long most = Math.min(query.limit().orElse(Long.MAX_VALUE), Integer.MAX_VALUE)
                    * query.groups().map(groups -> groups.values().size()).orElse(1);
            return query.filter().ids().map(ids -> Math.min(most, ids.size())).orElse(most) > Jdbis.ROWS_PER_FETCH + 1
                    ? STREAM
                    : READ;
        }
    }

    private static final Duration PER_GUESS = Duration.ofSeconds(10);
    private static final Duration PATIENCE = Duration.ofMillis(50);

    private final Database database;
    private final Contention contention = new Contention();

    /** Tables that are there are then taken as they are, so that a role with only SELECT is enough. */
    private final boolean onlyReads;

    private SqlStorage(Database database, boolean onlyReads) {
        this.database = database;
        this.onlyReads = onlyReads;
    }

    /** @throws StartException when the database has a newer layout */
    static SqlStorage open(Database database) {
        return open(database, false);
    }

    static SqlStorage openForReading(Database database) {
        return open(database, true);
    }

    private static SqlStorage open(Database database, boolean onlyReads) {
        SqlStorage storage = new SqlStorage(database, onlyReads);
        try {
            storage.inspect(handle -> {
                new Catalog(database, handle).check();
                return handle;
            });
            return storage;
        } catch (RuntimeException failure) {
            database.close();
            throw failure;
        }
    }

    Database database() {
        return database;
    }

    @Override
    public String describe() {
        return database.describe();
    }

    @Override
    public Storer open(Layout layout) {
        if (layout.table().isPresent()) {
            Relation relation = inspect(handle -> TableCheck.relation(database, handle, layout));
            TableRow row = TableCheck.row(database.dialect(), relation, layout);
            boolean hides = layout.shape().contains(shape -> shape.is(Trait.HIDDEN) || shape.is(Trait.CONFIDENTIAL));
            Set<String> loose = inspect(handle -> TableCheck.looseFields(database.relations(), handle, relation, row));
            return new TableStorer(this, layout, relation, row, loose, hides && !onlyReads ? secret() : "");
        }
        if (!onlyReads || !inspect(handle -> new Catalog(database, handle).owns(Names.table(layout)))) {
            prepare(catalog -> {
                catalog.provide(layout);
                return layout;
            });
        }
        return new SqlStorer(
                this, layout, new Statements(database.dialect(), layout, Names.quote(Names.table(layout))));
    }

    @Override
    public Set<String> flags(Layout layout) {
        return inspect(handle -> new Catalog(database, handle).flags(layout));
    }

    @Override
    public boolean addFlag(Layout layout, String flag) {
        return !onlyReads
                && prepare(catalog -> {
                    catalog.addFlag(layout, flag);
                    return true;
                });
    }

    @Override
    public boolean servesTables() {
        return true;
    }

    /** Where it cannot be stored, it lasts as long as the process, and so do the tags. */
    private String secret() {
        String fresh = Texts.random(32);
        try {
            return inspect(handle -> new Catalog(database, handle).secret())
                    .orElseGet(() -> prepare(catalog -> catalog.provideSecret(fresh)));
        } catch (StartException readOnly) {
            return fresh;
        }
    }

    private <T> T inspect(Function<Handle, T> work) {
        return starting(context -> run(context, Access.READ, work));
    }

    private <T> T prepare(Function<Catalog, T> work) {
        return starting(context -> transaction(
                context,
                inside -> run(inside, Access.WRITE, handle -> {
                    database.lockCatalog(handle);
                    return work.apply(new Catalog(database, handle));
                })));
    }

    private <T> T starting(Function<Context, T> work) {
        try {
            return work.apply(Context.of(Caller.ANONYMOUS, Mode.CREATE, Deadline.none()));
        } catch (LaminaException failure) {
            throw new StartException(
                    "cannot use " + describe() + ": "
                            + cause(failure).map(database::explain).orElse(failure.getMessage()),
                    failure);
        }
    }

    /** Lamina's own tables are left out. */
    Survey survey() {
        Relations relations = database.relations();
        List<Relation> all = inspect(handle -> relations.names(handle).stream()
                .filter(name -> !name.equals("_lamina") && !new Catalog(database, handle).owns(name))
                .flatMap(name -> relations.read(handle, name).stream())
                .toList());
        Map<String, String> views = new HashMap<>();
        all.stream()
                .filter(Relation::isView)
                .forEach(view -> inspect(handle -> relations.viewDefinition(handle, view))
                        .ifPresent(sql -> views.put(view.name(), sql)));
        return SqlSurvey.of(all, views, sql -> {
            try {
                return run(
                        Context.of(Caller.ANONYMOUS, Mode.READ, Deadline.after(PER_GUESS)),
                        Access.READ,
                        handle -> handle.select(sql).mapTo(String.class).findFirst());
            } catch (LaminaException unanswered) {
                return Optional.empty();
            }
        });
    }

    long count(Context context, Sql sql) {
        return run(
                context,
                Access.READ,
                handle -> Jdbis.bind(handle.createQuery(sql.text()), sql)
                        .map((row, ignored) -> row.getLong(1))
                        .one());
    }

    /** @return how many rows it changed */
    long write(Context context, Sql sql) {
        return run(
                context,
                Access.WRITE,
                handle -> Jdbis.bind(handle.createUpdate(sql.text()), sql).execute());
    }

    @Override
    public boolean hasTransactions() {
        return true;
    }

    @Override
    public <T> T transaction(Context context, Function<Context, T> work) {
        if (context.transaction(this, Transaction.class).isPresent()) {
            return work.apply(context);
        }
        Tries<T> tries = new Tries<>(context, work);
        return borrowing(context, true, tries::next, tries::loses);
    }

    /** The tries of one transaction. */
    private final class Tries<T> {
        private final Context context;
        private final Function<Context, T> work;
        private boolean hasLost;
        private boolean isLimited;
        private @Nullable Transaction transaction;

        Tries(Context context, Function<Context, T> work) {
            this.context = context;
            this.work = work;
        }

        T next(Session session) {
            session.begin();
            isLimited = contention.limit(session, context.deadline(), hasLost);
            Transaction begun = new Transaction(session);
            transaction = begun;
            T result = work.apply(context.inTransaction(SqlStorage.this, begun));
            begun.usable().commit();
            return result;
        }

        /** The work may also fail in another store, whose own transaction must then be run again. */
        boolean loses(RuntimeException failure) {
            RuntimeException own =
                    failure instanceof JdbiException || transaction == null ? failure : transaction.failure;
            hasLost = own != null
                    && (isConflict(own)
                            || (isLimited
                                    && cause(own)
                                            .filter(database::isLockTimeout)
                                            .isPresent()));
            if (hasLost) {
                contention.note();
            }
            isLimited = false;
            transaction = null;
            return hasLost;
        }
    }

    /** Runs statements in the context's transaction, or else each by itself. */
    <T> T run(Context context, Access access, Function<Handle, T> work) {
        context.deadline().check();
        Optional<Transaction> joined = context.transaction(this, Transaction.class);
        Optional<Session> spare = joined.isEmpty() && access != Access.WRITE ? spare(context) : Optional.empty();
        if (spare.isPresent()) {
            try {
                spare.get().rollback();
                return spare.get().run(work);
            } catch (JdbiException failure) {
                throw translate(failure, context);
            }
        }
        if (joined.isEmpty()) {
            return borrowing(
                    context,
                    access == Access.WRITE,
                    session -> {
                        if (access == Access.STREAM) {
                            session.stream();
                        }
                        return session.run(work);
                    },
                    failure -> access == Access.WRITE && isConflict(failure));
        }
        try {
            return joined.get().usable().run(work);
        } catch (JdbiException failure) {
            LaminaException translated = translate(failure, context);
            joined.get().failure = translated;
            throw translated;
        }
    }

    /** A failed transaction's. If its holder waited for a second connection, enough such callers would wait for ever. */
    private Optional<Session> spare(Context context) {
        return context.leftTransaction(this, Transaction.class)
                .filter(left -> left.failure != null)
                .map(left -> left.session);
    }

    /** Whether the call has no connection yet, and so may share a statement with others. */
    boolean isUnattached(Context context) {
        return !context.isInTransaction() && spare(context).isEmpty();
    }

    private boolean isConflict(RuntimeException failure) {
        return cause(failure).filter(database::isConflict).isPresent();
    }

    private <T> T borrowing(
            Context context, boolean write, Function<Session, T> work, Predicate<RuntimeException> runsAgain) {
        while (true) {
            try (Session session = database.borrow(context.deadline(), write)) {
                return work.apply(session);
            } catch (JdbiException | LaminaException failure) {
                if (!runsAgain.test(failure)) {
                    throw failure instanceof JdbiException own ? translate(own, context) : failure;
                }
                context.deadline().check();
            }
        }
    }

    @Override
    public void ping(Deadline deadline) {
        run(
                Context.of(Caller.ANONYMOUS, Mode.READ, deadline),
                Access.READ,
                handle -> new Catalog(database, handle).exists("_lamina"));
    }

    @Override
    public Optional<Usage.Pool> pool() {
        return Optional.of(database.pool());
    }

    @Override
    public void close() {
        database.close();
    }

    private LaminaException translate(JdbiException failure, Context context) {
        return cause(failure)
                .map(cause -> context.failure(
                        database.isDuplicate(cause) ? Failure.DUPLICATE : database.classify(cause),
                        database.withhold(cause)
                                .ofConflict(database.isConflict(cause) || database.isLockTimeout(cause))))
                .orElseGet(() -> context.failure(Failure.INTERNAL, failure));
    }

    static Optional<SQLException> cause(Throwable failure) {
        return DatabaseException.causes(failure)
                .filter(SQLException.class::isInstance)
                .map(SQLException.class::cast)
                .findFirst();
    }

    <J, R> Merger<J, R> merger(boolean write, Merger.Work<J, R> work) {
        return new Merger<>(database.lanes(write), PATIENCE, work);
    }
}
