package dev.lamina.internal.middleware;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import java.util.Optional;
import java.util.function.Consumer;

/** Wraps a storer so that only the items which match a filter appear to exist. */
public abstract class FilteredStorer extends ForwardingStorer {
    protected FilteredStorer(Storer next) {
        super(next);
    }

    /** @param asked the caller's filter, which the result is combined with */
    protected abstract Filter existing(Context context, Filter asked);

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        super.find(context, query.and(existing(context, query.filter())), consumer);
    }

    @Override
    public long count(Context context, Filter filter) {
        return super.count(context, filter.and(existing(context, filter)));
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return super.replace(context, item, expected.and(existing(context, expected)));
    }

    @Override
    public long delete(Context context, Query query) {
        return super.delete(context, query.and(existing(context, query.filter())));
    }
}
