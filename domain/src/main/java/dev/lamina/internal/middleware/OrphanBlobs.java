package dev.lamina.internal.middleware;

import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.BlobField;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Tracks and deletes the blobs that belong to no item: unfinished uploads, and blobs that were replaced or deleted.
 * Each is recorded in the same transaction as the change that orphans it, so a sweep still finds the bytes after a
 * crash.
 */
public record OrphanBlobs(Storer records, BlobStore store, Clock clock) implements Middleware {
    public static final FieldPath UNTIL = FieldPath.of("until");

    private static final System.Logger LOG = System.getLogger(OrphanBlobs.class.getName());
    /** An upload that has just expired may still be finishing on a server whose clock is behind. */
    private static final Duration MARGIN = Duration.ofHours(1);

    private static final Duration BATCH_TIMEOUT = Duration.ofMinutes(1);
    private static final int RECORDS_PER_BATCH = 100;

    /** A record with this member stands for no blob, but for a running backup. It is part of the stored layout. */
    private static final String BACKUP = "backup";

    /** A backup that is killed leaves its record, which then lapses. */
    private static final Duration LONGEST_BACKUP = Duration.ofDays(1);

    /**
     * Keeps all servers from deleting a resource's orphaned blobs, which the snapshot of a backup may still refer to.
     *
     * @param records the storer of the resource's uploads
     * @return what ends the hold. The next sweep then deletes the blobs
     */
    public static Runnable hold(Storer records, Clock clock) {
        String key = Texts.random(16);
        Instant now = Instant.ofEpochMilli(clock.millis());
        records.insert(
                sweepContext(),
                List.of(new Item(
                        ObjectValue.of("id", key, "until", now.plus(LONGEST_BACKUP), BACKUP, true),
                        Texts.random(12),
                        now)));
        return () -> records.delete(sweepContext(), byKeys(List.of(key)));
    }

    private boolean isHeld() {
        Filter running = new Filter.Where(UNTIL, new Condition.Compare(Comparison.GREATER, Value.of(clock.instant())));
        return records.count(
                        sweepContext(), running.and(new Filter.Where(FieldPath.of(BACKUP), new Condition.Exists(true))))
                > 0;
    }

    /** Deletes an item's blob when the item is deleted permanently. */
    @Override
    public Storer wrap(Storer next) {
        return new ForwardingStorer(next) {
            @Override
            public long delete(Context context, Query query) {
                return inPortions(context, query, (inside, items) -> {
                    long deleted = deleteExactly(inside, query, items);
                    Set<String> keys = items.stream()
                            .flatMap(item -> BlobField.key(item).stream())
                            .collect(Collectors.toCollection(HashSet::new));
                    if (deleted < items.size()) {
                        next.find(
                                inside,
                                Query.where(Item.withIdsOf(items)),
                                spared -> BlobField.key(spared).ifPresent(keys::remove));
                    }
                    discard(inside, keys);
                    return deleted;
                });
            }
        };
    }

    /** Deletes the bytes after the transaction has committed. */
    public void discard(Context context, Collection<String> keys) {
        if (!keys.isEmpty()) {
            records.delete(context, byKeys(keys));
            records.insert(
                    context,
                    keys.stream()
                            .map(key -> Item.unstamped(ObjectValue.of("id", key, "until", Instant.EPOCH)))
                            .toList());
            context.afterCommit(() -> {
                try {
                    if (!isHeld()) {
                        remove(keys);
                    }
                } catch (LaminaException failure) {
                    LOG.log(
                            System.Logger.Level.WARNING,
                            "A blob could not be deleted; a sweep will try again",
                            failure);
                }
            });
        }
    }

    public long sweep() {
        Query lapsed = Query.where(new Filter.Where(
                        UNTIL,
                        new Condition.Compare(
                                Comparison.LESS, Value.of(clock.instant().minus(MARGIN)))))
                .order(List.of(SortKey.ascending(UNTIL)))
                .limit(RECORDS_PER_BATCH);
        long swept = 0;
        for (List<Item> some = records.list(sweepContext(), lapsed);
                !some.isEmpty() && !isHeld();
                some = records.list(sweepContext(), lapsed)) {
            remove(some.stream().map(record -> record.id().asString()).toList());
            swept += some.size();
        }
        return swept;
    }

    private void remove(Collection<String> keys) {
        keys.forEach(store::delete);
        records.delete(sweepContext(), byKeys(keys));
    }

    public static Query byKeys(Collection<String> keys) {
        return Query.where(
                Filter.in(FieldPath.ID, keys.stream().<Value>map(Value::of).toList()));
    }

    private static Context sweepContext() {
        return Context.of(Caller.SYSTEM, Mode.DELETE, Deadline.after(BATCH_TIMEOUT));
    }
}
