package dev.lamina.sql.engine;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.DatabaseException;
import dev.lamina.query.sql.Sql;
import dev.lamina.storage.Context;
import dev.lamina.storage.Storage;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** Runs statements and transactions on a SQL database, retries them after a conflict, and translates their failures. */
public final class SqlExecutor {
    /**
     * Remembers a transaction's first failure. A database may roll back by itself after one, and later statements must
     * not then run outside the transaction.
     */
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

    public enum Access {
        READ,
        /** Reads more rows than should be in memory at once. */
        STREAM,
        WRITE
    }

    private static final Duration MAX_BATCH_WAIT = Duration.ofMillis(50);

    private final Database database;
    private final Storage storage;
    private final DeadlockLimiter deadlocks = new DeadlockLimiter();

    /** @param storage the key under which a context holds this database's transaction */
    public SqlExecutor(Database database, Storage storage) {
        this.database = database;
        this.storage = storage;
    }

    public Database database() {
        return database;
    }

    public long count(Context context, Sql sql) {
        return run(
                context,
                Access.READ,
                handle -> JdbiSupport.bind(handle.createQuery(sql.text()), sql)
                        .map((row, ignored) -> row.getLong(1))
                        .one());
    }

    /** @return how many rows it changed */
    public long write(Context context, Sql sql) {
        return run(
                context,
                Access.WRITE,
                handle -> JdbiSupport.bind(handle.createUpdate(sql.text()), sql).execute());
    }

    public <T> T transaction(Context context, Function<Context, T> work) {
        if (context.transaction(storage, Transaction.class).isPresent()) {
            return work.apply(context);
        }
        Attempts<T> tries = new Attempts<>(context, work);
        return withConnection(context, true, tries::next, tries::loses);
    }

    /** Runs reads on one state of the database. */
    public <T> T snapshot(Context context, Function<Context, T> work) {
        return withConnection(
                context,
                false,
                session -> {
                    session.beginSnapshot();
                    return work.apply(context.inTransaction(storage, new Transaction(session)));
                },
                failure -> false);
    }

    /** Tracks the attempts to run one transaction. */
    private final class Attempts<T> {
        private final Context context;
        private final Function<Context, T> work;
        private boolean hasLost;
        private boolean isLimited;
        private @Nullable Transaction transaction;

        Attempts(Context context, Function<Context, T> work) {
            this.context = context;
            this.work = work;
        }

        T next(Session session) {
            session.begin();
            isLimited = deadlocks.limit(session, context.deadline(), hasLost);
            Transaction begun = new Transaction(session);
            transaction = begun;
            T result = work.apply(context.inTransaction(storage, begun));
            begun.usable().commit();
            return result;
        }

        /**
         * Tells whether this database's transaction lost a conflict. The work may also fail in another store, which
         * then retries its own transaction.
         */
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
                deadlocks.recordConflict();
            }
            isLimited = false;
            transaction = null;
            return hasLost;
        }
    }

    /** Runs statements in the context's transaction, or else each by itself. */
    public <T> T run(Context context, Access access, Function<Handle, T> work) {
        context.deadline().check();
        Optional<Transaction> joined = context.transaction(storage, Transaction.class);
        Optional<Session> spare =
                joined.isEmpty() && access != Access.WRITE ? reusableSession(context) : Optional.empty();
        if (spare.isPresent()) {
            try {
                spare.get().rollback();
                return spare.get().run(work);
            } catch (JdbiException failure) {
                throw translate(failure, context);
            }
        }
        if (joined.isEmpty()) {
            return withConnection(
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

    /**
     * Returns the connection of the caller's failed transaction for reuse. If each such caller waited for a second
     * connection, they could exhaust the pool and wait forever.
     */
    private Optional<Session> reusableSession(Context context) {
        return context.leftTransaction(storage, Transaction.class)
                .filter(left -> left.failure != null)
                .map(left -> left.session);
    }

    /** Tells whether the call has no connection yet, and so may share a statement with others. */
    public boolean hasNoConnection(Context context) {
        return !context.isInTransaction() && reusableSession(context).isEmpty();
    }

    private boolean isConflict(RuntimeException failure) {
        return cause(failure).filter(database::isConflict).isPresent();
    }

    private <T> T withConnection(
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

    private LaminaException translate(JdbiException failure, Context context) {
        return cause(failure)
                .map(cause -> context.failure(
                        database.isDuplicate(cause) ? Failure.DUPLICATE : database.classify(cause),
                        database.withhold(cause)
                                .ofConflict(database.isConflict(cause) || database.isLockTimeout(cause))))
                .orElseGet(() -> context.failure(Failure.INTERNAL, failure));
    }

    public static Optional<SQLException> cause(Throwable failure) {
        return DatabaseException.causes(failure)
                .filter(SQLException.class::isInstance)
                .map(SQLException.class::cast)
                .findFirst();
    }

    public <J, R> StatementBatcher<J, R> batcher(boolean write, StatementBatcher.Work<J, R> work) {
        return new StatementBatcher<>(database.lanes(write), MAX_BATCH_WAIT, work);
    }
}
