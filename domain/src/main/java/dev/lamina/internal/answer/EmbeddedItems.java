package dev.lamina.internal.answer;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.memory.HeldItems;
import dev.lamina.internal.plan.CheckedSelection;
import dev.lamina.storage.Item;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Holds the items that one answer embeds, by the selection that embeds them and by key. It counts them against the limits. */
final class EmbeddedItems {
    private final Call call;
    private final AnswerSizeLimit sizeLimit;

    /** Selections are compared by identity, because equals would walk their whole trees. */
    private final IdentityHashMap<CheckedSelection, Map<Value, List<Item>>> bySelection = new IdentityHashMap<>(2);

    private final IdentityHashMap<CheckedSelection, Map<Value, Long>> counts = new IdentityHashMap<>(0);

    EmbeddedItems(Call call) {
        this.call = call;
        this.sizeLimit = new AnswerSizeLimit(call.limits());
    }

    /** Returns the referenced item with this key, or the related items of the item with this key. */
    List<Item> of(CheckedSelection embed, Value key) {
        return bySelection.getOrDefault(embed, Map.of()).getOrDefault(key, List.of());
    }

    /** Returns the number of related items of the item with this key. */
    long countOf(CheckedSelection.Counted embed, Value key) {
        return counts.getOrDefault(embed, Map.of()).getOrDefault(key, 0L);
    }

    void keepCounts(CheckedSelection.Counted embed, Map<Value, Long> byKey) {
        counts.put(embed, byKey);
    }

    /** Makes another spelling of a key lead to the same items. */
    void alias(CheckedSelection embed, Value spelling, Value key) {
        requireNonNull(bySelection.get(embed)).put(spelling, of(embed, key));
    }

    /** Returns an action that files an item of the resource under a key of the embed, and adds it to the list. */
    BiConsumer<Value, Item> keeper(CheckedSelection embed, ResourceNode node, List<Item> found) {
        Map<Value, List<Item>> byKey = new HashMap<>();
        bySelection.put(embed, byKey);
        HeldItems held = call.held(node);
        return (key, item) -> {
            sizeLimit.spend();
            held.add(item);
            found.add(item);
            byKey.computeIfAbsent(key, first -> new ArrayList<>(1)).add(item);
        };
    }
}
