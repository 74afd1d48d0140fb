package dev.lamina.storage;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A base for middleware: passes on each call that is not overridden. */
public abstract class ForwardingStorer implements Storer {
    private final Storer next;

    protected ForwardingStorer(Storer next) {
        this.next = next;
    }

    @Override
    public Layout layout() {
        return next.layout();
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        next.find(context, query, consumer);
    }

    @Override
    public long count(Context context, Filter filter) {
        return next.count(context, filter);
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return next.insert(context, items);
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return next.replace(context, item, expected);
    }

    @Override
    public long delete(Context context, Query query) {
        return next.delete(context, query);
    }

    /** Final, so that overriding {@link #find} covers every read. */
    @Override
    public final List<Item> list(Context context, Query query) {
        return Storer.super.list(context, query);
    }
}
