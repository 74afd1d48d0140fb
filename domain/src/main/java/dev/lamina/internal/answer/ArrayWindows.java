package dev.lamina.internal.answer;

import dev.lamina.internal.memory.HeldItems;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;

/**
 * Finds a window of items for each of several keys, where the items hold those keys in an array. A store can group
 * only by a scalar, so this reads the items of all keys in one order and deals them out.
 */
final class ArrayWindows {
    /** One query is enough unless the keys have more items than this together. */
    private static final int ITEMS_PER_QUERY = 5_000;

    private ArrayWindows() {}

    /**
     * @param waiting accounts for the items that the consumer has not been given yet
     * @param consumer is given each key with each item of its window, in order
     */
    static void find(
            Storer storer,
            Context context,
            Query window,
            FieldPath path,
            List<Value> keys,
            HeldItems waiting,
            BiConsumer<Value, Item> consumer) {
        Set<Value> open = new LinkedHashSet<>(window.end() == 0 ? List.of() : keys);
        while (!open.isEmpty()) {
            // Among this many items, at least one key has enough to fill its window, so each round makes progress.
            long enough = window.end() > Integer.MAX_VALUE ? Long.MAX_VALUE : window.end() * open.size();
            long limit = open.size() == 1 ? enough : Math.max(enough, ITEMS_PER_QUERY);
            Map<Value, Long> counts = new HashMap<>();
            Map<Value, List<Item>> windows = new HashMap<>();
            AtomicLong read = new AtomicLong();
            storer.find(context, window.and(Filter.in(path, open)).offset(0).limit(limit), item -> {
                read.incrementAndGet();
                Set<Value> held = new HashSet<>();
                path.forEachScalar(item.document(), held::add);
                held.retainAll(open);
                for (Value key : held) {
                    long number = counts.merge(key, 1L, Long::sum);
                    if (number > window.offset() && number <= window.end()) {
                        waiting.add(item);
                        windows.computeIfAbsent(key, first -> new ArrayList<>()).add(item);
                    }
                }
            });
            waiting.close();
            List<Value> done = open.stream()
                    .filter(key -> read.get() < limit || counts.getOrDefault(key, 0L) >= window.end())
                    .toList();
            if (done.isEmpty()) {
                throw new IllegalStateException(
                        "middleware of " + storer.layout().name() + " changed " + path + " in the items that it found");
            }
            for (Value key : done) {
                windows.getOrDefault(key, List.of()).forEach(item -> consumer.accept(key, item));
                open.remove(key);
            }
        }
    }
}
