package dev.lamina.memory;

import dev.lamina.internal.Lists;
import dev.lamina.storage.Index;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds the items of one resource in each of its indexes. The storage's lock guards it. */
final class MemoryTable {
    /** @param unless the member that exempts an item from a unique index */
    private record IndexKey(Index index, Optional<String> unless) {
        IndexKey(Index index, Layout layout) {
            this(index, layout.uniqueUnless().filter(any -> index.unique()));
        }

        Maintenance.StoredIndex described() {
            return new Maintenance.StoredIndex(
                    index.keys() + unless.map(member -> " unless " + member).orElse(""), index.unique());
        }
    }

    private static final Index IDS = new Index(List.of(), false);

    private final NavigableMap<Value, Item> byId = new TreeMap<>(ValueOrder::compare);
    private final Map<IndexKey, SortedIndex> trees = new LinkedHashMap<>();
    private final Consumer<Runnable> undo;

    /** @param undo receives, for each change, an action that reverts it */
    MemoryTable(Layout layout, Consumer<Runnable> undo) {
        this.undo = undo;
        trees.put(new IndexKey(IDS, layout), new SortedIndex(IDS, layout));
    }

    /** Builds the indexes that are missing. An index on a field that has become or ceased to be an array would miss items, and is discarded. */
    void index(Layout layout) {
        trees.entrySet()
                .removeIf(tree -> declaresKeys(layout, tree.getKey().index())
                        && tree.getValue().isScalar()
                                != layout.isScalar(tree.getKey().index()));
        for (Index index : layout.indexes()) {
            if (!trees.containsKey(new IndexKey(index, layout))) {
                SortedIndex tree = new SortedIndex(index, layout);
                for (Item item : byId.values()) {
                    if (tree.collides(item)) {
                        throw layout.duplicatesIn(index);
                    }
                    tree.add(item);
                }
                trees.put(new IndexKey(index, layout), tree);
            }
        }
    }

    private static boolean declaresKeys(Layout layout, Index index) {
        return index.keys().stream()
                .allMatch(key ->
                        layout.shape().fields().containsKey(key.path().keys().getFirst()));
    }

    List<Maintenance.StoredIndex> unusedIndexes(Layout layout) {
        List<IndexKey> wanted = Lists.plus(layout.indexes(), IDS).stream()
                .map(index -> new IndexKey(index, layout))
                .toList();
        return trees.keySet().stream()
                .filter(key -> !wanted.contains(key))
                .map(IndexKey::described)
                .toList();
    }

    boolean dropIndex(Maintenance.StoredIndex index) {
        return trees.keySet().removeIf(key -> key.described().equals(index));
    }

    Set<Kind> idKinds() {
        return byId.isEmpty()
                ? Set.of()
                : EnumSet.of(byId.firstKey().kind(), byId.lastKey().kind());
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
