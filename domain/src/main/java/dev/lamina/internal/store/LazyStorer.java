package dev.lamina.internal.store;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.model.Aggregation;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens a storer at its first use, so that Lamina creates no table in a database that is only read. */
final class LazyStorer implements Storer {
    private final Storage storage;
    private final Layout layout;
    private final ReentrantLock opening = new ReentrantLock();
    private volatile @Nullable Storer open;

    LazyStorer(Storage storage, Layout layout) {
        this.storage = storage;
        this.layout = layout;
    }

    boolean isOpen() {
        return open != null;
    }

    private Storer storer() {
        opening.lock();
        try {
            Storer storer = open != null ? open : storage.open(layout);
            open = storer;
            return requireNonNull(storer);
        } catch (StartException refused) {
            throw new LaminaException(
                    Failure.UNSUPPORTED,
                    "This needs the table " + layout.name()
                            + ", which cannot be created; allow the database user to create tables",
                    refused);
        } finally {
            opening.unlock();
        }
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        storer().find(context, query, consumer);
    }

    @Override
    public long count(Context context, Filter filter) {
        return storer().count(context, filter);
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        return storer().aggregate(context, aggregation, rows);
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return storer().insert(context, items);
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return storer().replace(context, item, expected);
    }

    @Override
    public long delete(Context context, Query query) {
        return storer().delete(context, query);
    }
}
