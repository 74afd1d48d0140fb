package dev.lamina.memory;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.match.FilterPredicates;
import dev.lamina.storage.Context;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Stores one resource's items in memory. */
record MemoryStorer(MemoryStorage storage, Layout layout, MemoryTable table) implements Storer {
    /** Items are immutable, so they can be passed to the consumer after the lock is released. */
    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        storage.reading(context.deadline(), () -> search(context).find(query)).forEach(consumer);
    }

    @Override
    public long count(Context context, Filter filter) {
        return storage.reading(context.deadline(), () -> search(context).count(filter));
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return storage.writing(context.deadline(), () -> {
            for (Item item : items) {
                if (table.get(item.id()) != null || table.collides(item)) {
                    throw new DuplicateException(layout, items);
                }
                table.add(item);
            }
            return items;
        });
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        Predicate<Item> matches = FilterPredicates.ofItems(expected);
        return storage.writing(context.deadline(), () -> {
            Item present = table.get(item.id());
            if (present == null || !matches.test(present)) {
                return Optional.empty();
            }
            table.remove(present);
            if (table.collides(item)) {
                throw new DuplicateException(layout, List.of(item));
            }
            table.add(item);
            return Optional.of(item);
        });
    }

    @Override
    public long delete(Context context, Query query) {
        return storage.writing(context.deadline(), () -> {
            List<Item> found = search(context).find(query);
            found.forEach(table::remove);
            return found.size();
        });
    }

    private QueryExecutor search(Context context) {
        return new QueryExecutor(table, context.deadline());
    }
}
