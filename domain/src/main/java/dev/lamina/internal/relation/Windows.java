package dev.lamina.internal.relation;

import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Item;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.Map;

/** Applies a query's offset and limit to items that arrive in order, separately for each of its groups. */
public final class Windows {
    private final Query query;
    private final Map<Value, Long> seen = new HashMap<>();
    private int open;

    public Windows(Query query) {
        this.query = query;
        this.open = query.end() == 0
                ? 0
                : query.groups().map(groups -> groups.values().size()).orElse(1);
    }

    /** Returns the value that the item is grouped by, which is null for a query without groups. */
    static Value groupOf(Query query, Item item) {
        return query.groups()
                .map(groups -> SortKey.ascending(groups.field()).valueIn(item.document()))
                .orElse(NullValue.NULL);
    }

    /** Counts the item, and tells whether it lies within its window. */
    public boolean admit(Item item) {
        long number = seen.merge(groupOf(query, item), 1L, Long::sum);
        if (number == query.end()) {
            open--;
        }
        return number > query.offset() && number <= query.end();
    }

    public boolean areFull() {
        return open <= 0;
    }
}
