package dev.lamina.memory;

import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds the items of one resource in each of its indexes. The storage's lock guards it. */
final class MemoryTable {
    private final Map<Value, Item> byId = new TreeMap<>(ValueOrder::compare);
    private final Map<Index, SortedIndex> trees = new LinkedHashMap<>();
    private final Consumer<Runnable> undo;

    /** @param undo receives, for each change, an action that reverts it */
    MemoryTable(Layout layout, Consumer<Runnable> undo) {
        this.undo = undo;
        Index ids = new Index(List.of(), false);
        trees.put(ids, new SortedIndex(ids, layout));
    }

    /** Builds the indexes that are missing. */
    void index(Layout layout) {
        for (Index index : layout.indexes()) {
            if (!trees.containsKey(index)) {
                SortedIndex tree = new SortedIndex(index, layout);
                for (Item item : byId.values()) {
                    if (tree.collides(item)) {
                        throw layout.duplicatesIn(index);
                    }
                    tree.add(item);
                }
                trees.put(index, tree);
            }
        }
    }

    /** Returns the indexes, starting with the index on the id. */
    Collection<SortedIndex> trees() {
        return trees.values();
    }

    int size() {
        return byId.size();
    }

    @Nullable
    Item get(Value id) {
        return byId.get(id);
    }

    boolean collides(Item item) {
        return trees.values().stream().anyMatch(tree -> tree.collides(item));
    }

    void add(Item item) {
        link(item);
        undo.accept(() -> unlink(item));
    }

    void remove(Item item) {
        unlink(item);
        undo.accept(() -> link(item));
    }

    private void link(Item item) {
        byId.put(item.id(), item);
        trees.values().forEach(tree -> tree.add(item));
    }

    private void unlink(Item item) {
        byId.remove(item.id());
        trees.values().forEach(tree -> tree.remove(item));
    }
}
