package dev.lamina.mongo;

import com.mongodb.ClientSessionOptions;
import com.mongodb.MongoClientSettings;
import com.mongodb.MongoException;
import com.mongodb.ReadConcern;
import com.mongodb.TransactionOptions;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.model.Join;
import dev.lamina.query.mongo.MongoKeys;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.IdCounters;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.storage.Storer;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.BSONException;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.Document;

/**
 * Opens the storers of a MongoDB database. It has transactions on a replica set or a sharded cluster, except in the
 * server's own databases.
 */
final class MongoStorage implements Storage {
    private static final Duration GREETING = Duration.ofSeconds(5);
    private static final Duration COMMITTING = Duration.ofSeconds(30);

    /** This is the wire version of MongoDB 4.4. An older server builds an index without waiting for other members. */
    private static final int WIRE_VERSION_WITH_QUORUM = 9;

    /** MongoDB allows no transaction in these. */
    private static final Set<String> SERVERS_OWN = Set.of("admin", "local", "config");

    /** A transaction that always outlasts the server's limit must not be run again for ever, as an import has no deadline. */
    private static final int MAX_ABORTS = 3;

    private static final System.Logger LOG = System.getLogger(MongoStorage.class.getName());

    private final ConnectionMonitor connections;
    private final boolean isStandalone;
    private final MongoClient client;
    private final MongoDatabase database;
    private final String description;
    private final boolean hasTransactions;
    private final MetadataCollection catalog;

    MongoStorage(MongoClientSettings settings, String name, String description) {
        this.description = description;
        this.connections = new ConnectionMonitor(settings);
        this.client = MongoClients.create(connections.watching(settings));
        try {
            this.database = client.getDatabase(name);
            BsonDocument hello = database.withTimeout(GREETING.toMillis(), TimeUnit.MILLISECONDS)
                    .runCommand(new BsonDocument("isMaster", new BsonInt32(1)), BsonDocument.class);
            this.isStandalone = !hello.containsKey("setName") && !hello.containsKey("msg");
            this.hasTransactions = !isStandalone && !SERVERS_OWN.contains(name);
            if (SERVERS_OWN.contains(name)) {
                LOG.log(
                        System.Logger.Level.WARNING,
                        "The database " + name + " is MongoDB's own. It allows no transactions"
                                + (name.equals("local") ? ", and is not replicated" : "")
                                + ". Name another one in the URL; a user from admin logs in with authSource=admin");
            }
            this.catalog = new MetadataCollection(
                    database,
                    description,
                    hasTransactions
                            && hello.getNumber("maxWireVersion", new BsonInt32(0))
                                            .intValue()
                                    >= WIRE_VERSION_WITH_QUORUM);
        } catch (RuntimeException failure) {
            client.close();
            throw unusable(failure);
        }
    }

    private RuntimeException unusable(RuntimeException failure) {
        return failure instanceof StartException
                ? failure
                : new StartException(
                        "cannot use " + description + ": "
                                + (failure instanceof MongoException mongo
                                        ? MongoFailures.explain(mongo)
                                        : failure.getMessage()),
                        failure);
    }

    @Override
    public String describe() {
        return description
                + (hasTransactions
                        ? ""
                        : isStandalone ? " (standalone, so without transactions)" : " (without transactions)");
    }

    @Override
    public Storer open(Layout layout) {
        return starting(() -> new MongoStorer(this, catalog.provide(layout)));
    }

    @Override
    public Set<String> flags(Layout layout) {
        return starting(() -> catalog.flags(layout));
    }

    @Override
    public boolean addFlag(Layout layout, String flag) {
        return starting(() -> catalog.addFlag(layout, flag));
    }

    @Override
    public Optional<IdCounters> idCounters() {
        return Optional.of(new MongoCounters(this, database.getCollection(MongoKeys.META, BsonDocument.class)));
    }

    @Override
    public Optional<Maintenance> maintenance() {
        return Optional.of(new MongoMaintenance(this, catalog));
    }

    /** A session with the read concern "snapshot" reads at the time of its first read. It needs no transaction, and so has no limit of a minute. */
    <T> T snapshot(Context context, Function<Context, T> work) {
        if (!hasTransactions) {
            return work.apply(context);
        }
        try (ClientSession session = guarded(
                context,
                () -> client.startSession(
                        ClientSessionOptions.builder().snapshot(true).build()))) {
            return work.apply(context.inTransaction(this, session));
        }
    }

    <T> T starting(Supplier<T> work) {
        try {
            return work.get();
        } catch (MongoException failure) {
            throw unusable(failure);
        }
    }

    @Override
    public JoinSupport joinSupport(Layout from, Join join) {
        return JoinSupport.BY_LOOKUP;
    }

    @Override
    public boolean hasTransactions() {
        return hasTransactions;
    }

    /** This has its own retry loop, because the driver's would retry for two minutes whatever the deadline is. */
    @Override
    public <T> T transaction(Context context, Function<Context, T> work) {
        if (!hasTransactions || session(context).isPresent()) {
            return work.apply(context);
        }
        int aborts = 0;
        for (int tries = 0; ; tries++) { // Closing a session aborts what it has not committed.
            try (ClientSession session = guarded(context, client::startSession)) {
                session.startTransaction(TransactionOptions.builder()
                        .readConcern(ReadConcern.SNAPSHOT)
                        .timeout(millisLeft(context.deadline()), TimeUnit.MILLISECONDS)
                        .build());
                T result = work.apply(context.inTransaction(this, session));
                commit(session, context);
                return result;
            } catch (LaminaException failure) {
                if (!MongoFailures.has(MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL, failure)) {
                    throw failure;
                }
                if (MongoFailures.isAbortedByServer(failure) && ++aborts >= MAX_ABORTS) {
                    throw new LaminaException(
                            Failure.UNAVAILABLE,
                            "The store ended the transaction " + aborts
                                    + " times; it may take longer than transactionLifetimeLimitSeconds allows",
                            failure);
                }
            }
            context.deadline().backOff(tries);
        }
    }

    /**
     * A commit with an unknown outcome can be sent again. The work must not be repeated, because it may have been
     * committed.
     */
    private void commit(ClientSession session, Context context) {
        Deadline deadline = Deadline.after(COMMITTING);
        for (int tries = 0; ; tries++) {
            try {
                session.commitTransaction();
                return;
            } catch (MongoException failure) {
                if (!failure.hasErrorLabel(MongoException.UNKNOWN_TRANSACTION_COMMIT_RESULT_LABEL)
                        || deadline.hasPassed()) {
                    throw MongoFailures.translate(failure, context);
                }
                deadline.backOff(tries);
            }
        }
    }

    Optional<ClientSession> session(Context context) {
        return context.transaction(this, ClientSession.class);
    }

    /** The driver sends this as maxTimeMS, which has 32 bits and treats 0 as no limit. */
    static long millisLeft(Deadline deadline) {
        return Math.clamp(deadline.remaining().toMillis(), 1, Integer.MAX_VALUE);
    }

    /** Runs a call, and translates the driver's exceptions into Lamina's. */
    <T> T guarded(Context context, Supplier<T> call) {
        context.deadline().check();
        connections.require(() -> pong(context.deadline()));
        try {
            return call.get();
        } catch (MongoException | BSONException failure) {
            throw MongoFailures.translate(failure, context);
        }
    }

    @Override
    public void ping(Deadline deadline) {
        guarded(Context.of(Caller.ANONYMOUS, Mode.READ, deadline), () -> pong(deadline));
    }

    private Document pong(Deadline deadline) {
        return database.withTimeout(Math.min(millisLeft(deadline), GREETING.toMillis()), TimeUnit.MILLISECONDS)
                .runCommand(new BsonDocument("ping", new BsonInt32(1)));
    }

    @Override
    public Optional<StoreStatistics.Pool> pool() {
        return Optional.of(connections.pool(description));
    }

    @Override
    public void close() {
        client.close();
    }

    /** A MongoDB server aborts a transaction after a minute. */
    @Override
    public boolean hasLongTransactions() {
        return false;
    }
}
