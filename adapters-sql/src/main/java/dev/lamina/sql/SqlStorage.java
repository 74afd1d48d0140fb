package dev.lamina.sql;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.query.sql.Statements;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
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
        WRITE
    }

    private static final Duration PATIENCE = Duration.ofMillis(50);

    private final Database database;

    private SqlStorage(Database database) {
        this.database = database;
    }

    /** @throws StartException when the database cannot be written, or has a newer layout */
    static SqlStorage open(Database database) {
        SqlStorage storage = new SqlStorage(database);
        try {
            storage.prepare(Catalog::requireLayout);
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
        prepare(catalog -> catalog.provide(layout));
        return new SqlStorer(
                this, layout, new Statements(database.dialect(), layout, Names.quote(Names.table(layout))));
    }

    private void prepare(Consumer<Catalog> work) {
        try {
            transaction(
                    Context.of(Caller.ANONYMOUS, Mode.CREATE, Deadline.none()),
                    inside -> run(inside, Access.WRITE, handle -> {
                        database.lockCatalog(handle);
                        work.accept(new Catalog(database, handle));
                        return handle;
                    }));
        } catch (LaminaException failure) {
            throw new StartException(
                    "cannot use " + describe() + ": "
                            + cause(failure).map(database::explain).orElse(failure.getMessage()),
                    failure);
        }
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
        return borrowing(context, true, session -> {
            session.begin();
            Transaction transaction = new Transaction(session);
            T result = work.apply(context.inTransaction(this, transaction));
            transaction.usable().commit();
            return result;
        });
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
            return borrowing(context, access == Access.WRITE, session -> {
                if (access == Access.STREAM) {
                    session.stream();
                }
                return session.run(work);
            });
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

    private <T> T borrowing(Context context, boolean write, Function<Session, T> work) {
        while (true) {
            try (Session session = database.borrow(context.deadline(), write)) {
                return work.apply(session);
            } catch (JdbiException | LaminaException failure) {
                if (!write || cause(failure).filter(database::isConflict).isEmpty()) {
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
                handle -> new Catalog(database, handle).layout());
    }

    @Override
    public void close() {
        database.close();
    }

    private LaminaException translate(JdbiException failure, Context context) {
        Failure kind = cause(failure)
                .map(cause -> database.isDuplicate(cause) ? Failure.DUPLICATE : database.classify(cause))
                .orElse(Failure.INTERNAL);
        return context.failure(kind, failure);
    }

    static Optional<SQLException> cause(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException found) {
                return Optional.of(found);
            }
        }
        return Optional.empty();
    }

    <J, R> Merger<J, R> merger(boolean write, Merger.Work<J, R> work) {
        return new Merger<>(database.lanes(write), PATIENCE, work);
    }
}
