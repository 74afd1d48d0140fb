package dev.lamina.internal.middleware;

import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import java.util.function.Consumer;

/** Wraps a storer to hide the items that count as gone, such as deleted or expired ones. */
abstract class ExistingItemsStorer extends FilteredStorer {
    private final Storer next;

    ExistingItemsStorer(Storer next) {
        super(next);
        this.next = next;
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        if (query.includesHidden()) {
            next.find(context, query, consumer);
        } else {
            super.find(context, query, consumer);
        }
    }
}
