package dev.lamina.internal.migration;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.ValueSizes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Reads a table in pages that fit in memory, so that the reader may call stores between them. */
final class PagedScan {
    private static final int MOST_ITEMS = 1_000;
    private static final long MOST_WEIGHT = 2 << 20;

    private static final class Full extends RuntimeException {
        Full() {
            super(null, null, false, false);
        }
    }

    private PagedScan() {}

    static void forEach(Storer storer, Context context, Filter filter, Consumer<List<Item>> action) {
        Query query = Query.where(filter).limit(MOST_ITEMS);
        for (List<Item> page = read(storer, context, query); !page.isEmpty(); page = read(storer, context, query)) {
            action.accept(page);
            query = query.after(List.of(page.getLast().id())).limit(Math.min(MOST_ITEMS, 2L * page.size()));
        }
    }

    private static List<Item> read(Storer storer, Context context, Query query) {
        List<Item> page = new ArrayList<>();
        long[] weight = {0};
        try {
            storer.find(context, query, item -> {
                page.add(item);
                weight[0] += ValueSizes.weight(item.document());
                if (weight[0] > MOST_WEIGHT) {
                    throw new Full();
                }
            });
        } catch (Full full) {
            // The next page starts after the last item of this one.
        }
        return page;
    }
}
