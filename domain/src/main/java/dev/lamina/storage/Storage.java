package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Represents one database, and opens a storer for each resource in it. It is thread-safe. */
public interface Storage extends AutoCloseable {
    /** Says how a storage helps to evaluate a {@link Join} between two of its resources. */
    @Internal
    enum JoinSupport {
        /** It gives no help, so the related ids are loaded first, up to {@code limits.relatedIds}. */
        NONE,
        /** It reads by key quickly, so items can be tested in batches when there are too many related ids to load. */
        BY_LOOKUP,
        /** Its storers evaluate joins in filters, and sort by fields of related items. */
        IN_QUERY
    }
    /** Returns a readable description of the database, which never contains a password. */
    String describe();

    /**
     * Opens a resource's store, adding the tables and indexes that are missing. It drops nothing.
     *
     * @throws StartException when that fails, as when stored items break a new unique index
     */
    Storer open(Layout layout);

    /** Tells whether it can {@link #open} a layout with a {@link ExistingTable}. An item to insert there may lack an id. */
    @Internal
    default boolean servesTables() {
        return false;
    }

    /** Tells whether it keeps its items in the heap, so that finding one takes no further memory. */
    @Internal
    default boolean keepsItemsInHeap() {
        return false;
    }

    /** Tells whether its storers may load the {@code Embeds} of a query, among tables of Lamina's own. */
    @Internal
    default boolean loadsEmbeds() {
        return false;
    }

    /** Tells how it can evaluate a join from an open layout to another of its resources. */
    @Internal
    default JoinSupport joinSupport(Layout from, Join join) {
        return JoinSupport.NONE;
    }

    /** Tells whether it runs this query with a join faster than it would with the related ids loaded first. */
    @Internal
    default boolean prefersJoin(Layout from, Query query) {
        return false;
    }

    /** Returns the flags that {@link #addFlag} has recorded for an open layout. */
    @Internal
    default Set<String> flags(Layout layout) {
        return Set.of();
    }

    /**
     * Records a fact about the stored items of an open layout, for all servers and later starts. No flag is ever removed.
     *
     * @return false when it cannot be recorded, as for a user who may only read
     */
    @Internal
    default boolean addFlag(Layout layout, String flag) {
        return false;
    }

    /** Returns the operations for migrations and backups. Without them, no form is recorded and neither can run. */
    @Internal
    default Optional<Maintenance> maintenance() {
        return Optional.empty();
    }

    /** Returns the counters for serial ids. Without them, a resource with such ids cannot start. */
    @Internal
    default Optional<IdCounters> idCounters() {
        return Optional.empty();
    }

    /** Tells whether a transaction may hold any number of writes, for as long as they take. */
    default boolean hasLongTransactions() {
        return hasTransactions();
    }

    /** Tells whether {@link #transaction} is atomic and honours locks. If not, that method only runs the work. */
    boolean hasTransactions();

    /**
     * Runs work so that the calls made with the context it is given take effect together, or not at all if it throws.
     * Others see none of them before the end. Inside a transaction of this storage, it joins that transaction.
     *
     * <p>The work stays on the calling thread. It must not catch a store's failure and continue, and it may be run
     * again after a conflict.
     */
    <T> T transaction(Context context, Function<Context, T> work);

    /** @throws LaminaException unless the database answers in time */
    void ping(Deadline deadline);

    /** Returns the state of the connection pool, or nothing if there is no pool. */
    @Internal
    default Optional<StoreStatistics.Pool> pool() {
        return Optional.empty();
    }

    @Override
    void close();

    /** Returns the exception that an adapter throws for a database with an unknown layout version. */
    static StartException newerLayout(String database, String found, int known) {
        return new StartException(database + " has layout version " + found + ", and this Lamina knows only " + known
                + "; upgrade Lamina");
    }
}
