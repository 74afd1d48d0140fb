package dev.lamina.memory;

import dev.lamina.model.SortKey;
import dev.lamina.query.match.FilterPredicates;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Keeps items sorted by the keys of one index. If a key path goes through an array, an item has one entry for each
 * element.
 */
final class SortedIndex {
    /** Says whether a key prefix sorts before or after the keys that start with it. */
    private enum Edge {
        BEFORE,
        ON,
        AFTER
    }

    private record Key(List<Value> values, Edge edge) {}

    private final Index index;
    private final List<SortKey> keys;
    private final boolean scalar;
    private final Layout layout;
    private final NavigableMap<Key, Item> entries = new TreeMap<>(this::compare);

    SortedIndex(Index index, Layout layout) {
        this.index = index;
        this.layout = layout;
        this.keys = SortKey.total(index.keys());
        this.scalar = layout.isScalar(index);
    }

    /** The last key is the id. */
    List<SortKey> keys() {
        return keys;
    }

    /** Tells whether each item has exactly one entry. */
    boolean isScalar() {
        return scalar;
    }

    boolean isUnique() {
        return index.unique();
    }

    void add(Item item) {
        forEachKey(item, key -> entries.put(key, item));
    }

    void remove(Item item) {
        forEachKey(item, entries::remove);
    }

    boolean collides(Item item) {
        if (!index.unique() || !layout.holdsUniqueValues(item.document())) {
            return false;
        }
        List<Value> values = index.valuesIn(item.document());
        return !values.contains(NullValue.NULL)
                && between(values, true, values, true).stream()
                        .anyMatch(other -> layout.holdsUniqueValues(other.document()));
    }

    /** Returns the items between two key prefixes. Each end can be inclusive or exclusive. */
    Collection<Item> between(List<Value> first, boolean withFirst, List<Value> last, boolean withLast) {
        Key from = new Key(first, withFirst ? Edge.BEFORE : Edge.AFTER);
        Key to = new Key(last, withLast ? Edge.AFTER : Edge.BEFORE);
        return compare(from, to) > 0 ? List.of() : entries.subMap(from, to).values();
    }

    private void forEachKey(Item item, Consumer<Key> action) {
        if (scalar) {
            action.accept(new Key(
                    keys.stream().map(key -> key.valueIn(item.document())).toList(), Edge.ON));
        } else {
            FilterPredicates.forEachReached(item.document(), keys.getFirst().path(), value -> {
                if (value.kind().isScalar()) {
                    action.accept(new Key(List.of(value, item.id()), Edge.ON));
                }
            });
        }
    }

    private int compare(Key left, Key right) {
        int shared = Math.min(left.values().size(), right.values().size());
        for (int i = 0; i < shared; i++) {
            int order = ValueOrder.compare(left.values().get(i), right.values().get(i));
            if (order != 0) {
                return keys.get(i).descending() ? -order : order;
            }
        }
        if (left.values().size() == right.values().size()) {
            return left.edge().compareTo(right.edge());
        }
        return left.values().size() == shared ? left.edge().compareTo(Edge.ON) : Edge.ON.compareTo(right.edge());
    }
}
