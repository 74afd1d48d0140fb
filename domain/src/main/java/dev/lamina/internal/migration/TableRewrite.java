package dev.lamina.internal.migration;

import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.transfer.Progress;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/**
 * Applies a change to each item of a table while others may write to it. An item is replaced only if it is still as it was
 * read, and is otherwise read and changed again.
 *
 * @param change must give an equal document for one that it has changed before, so that a rewrite can be run again
 */
record TableRewrite(Storage storage, Storer table, Clock clock, Function<Item, ObjectValue> change) {
    /** Holds a page of replacements, and the ids of those that the store has made. */
    private record Written(List<Storer.Replacement> replacements, Set<Value> made) {}

    /**
     * The store writes each page while the next one is read and changed.
     *
     * @return how many items were changed
     */
    long run(Progress progress) {
        long[] changed = {0};
        Deque<CompletableFuture<Written>> writing = new ArrayDeque<>();
        try (ExecutorService writer = Executors.newSingleThreadExecutor()) {
            PagedScan.forEach(table, StoredTable.context(), Filter.all(), page -> {
                List<Storer.Replacement> replacements = replacements(page);
                writing.add(CompletableFuture.supplyAsync(
                        () -> new Written(replacements, table.replaceUnchanged(StoredTable.context(), replacements)),
                        writer));
                if (writing.size() > 1) {
                    changed[0] += finish(writing.remove());
                }
                progress.add(page.size());
            });
            return changed[0] + writing.stream().mapToLong(this::finish).sum();
        }
    }

    /** A changed item gets a new tag, so that a writer who has read it before cannot write the old form back. */
    private List<Storer.Replacement> replacements(List<Item> items) {
        List<Storer.Replacement> all = new ArrayList<>();
        for (Item item : items) {
            ObjectValue changed = change.apply(item);
            if (!changed.equals(item.document())) {
                all.add(new Storer.Replacement(
                        new Item(changed, Texts.random(12), Instant.ofEpochMilli(clock.millis())), item.tag()));
            }
        }
        return all;
    }

    private long finish(CompletableFuture<Written> writing) {
        Written page;
        try {
            page = writing.join();
        } catch (CompletionException wrapped) {
            throw wrapped.getCause() instanceof RuntimeException failure ? failure : wrapped;
        }
        return page.made().size()
                + page.replacements().stream()
                        .map(Storer.Replacement::item)
                        .filter(item -> !page.made().contains(item.id()))
                        .filter(this::retryWithLock)
                        .count();
    }

    /** The lock keeps an item that others write all the time from being passed over for ever. */
    private boolean retryWithLock(Item skipped) {
        Query locked = Query.where(Item.withIdsOf(List.of(skipped))).hold(Query.Hold.EXCLUSIVE);
        while (true) {
            Optional<Boolean> outcome = storage.transaction(StoredTable.context(), inside -> {
                List<Storer.Replacement> needed = replacements(table.list(inside, locked));
                return needed.isEmpty()
                        ? Optional.of(false)
                        : table.replaceUnchanged(inside, needed).stream()
                                .findAny()
                                .map(id -> true);
            });
            if (outcome.isPresent()) {
                return outcome.get();
            }
        }
    }
}
