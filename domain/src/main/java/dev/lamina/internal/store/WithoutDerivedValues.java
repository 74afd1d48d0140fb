package dev.lamina.internal.store;

import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Keeps keys and search words from the application's middleware, which may log or forward documents. They repeat hidden fields too. */
final class WithoutDerivedValues extends ForwardingStorer {
    WithoutDerivedValues(Storer next) {
        super(next);
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        super.find(context, query, item -> consumer.accept(plain(item)));
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return super.insert(context, items).stream()
                .map(WithoutDerivedValues::plain)
                .toList();
    }

    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        return super.replace(context, item, expected).map(WithoutDerivedValues::plain);
    }

    private static Item plain(Item item) {
        return item.with(DerivedValues.removeFrom(item.document()));
    }
}
