package dev.lamina.internal.migration;

import dev.lamina.internal.store.SoftDeleteDetector;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Moves items from the table of a former name to the present one. Each is inserted before it is deleted, and its new tag is
 * derived from the old one. So even without a transaction, a second run can tell which items have arrived.
 *
 * @param change gives the item's new document, or nothing if the item must stay where it is
 */
record TableMove(
        Storage storage, Storer source, Storer target, Clock clock, Function<Item, Optional<ObjectValue>> change) {
    static String tagAfterMove(Item item) {
        return Texts.digest(item.tag()).substring(0, 24);
    }

    /** Returns the tags of the stored items that have one of these ids. */
    static Map<Value, String> tagsIn(Storer table, Context context, List<Value> ids) {
        Map<Value, String> tags = new HashMap<>();
        table.find(
                context,
                Query.where(Filter.in(
                        FieldPath.ID,
                        ids.stream()
                                .filter(id -> id.kind() == table.layout().idKind())
                                .toList())),
                item -> tags.put(item.id(), item.tag()));
        return tags;
    }

    /**
     * Moves the matching items, each page in a transaction.
     *
     * @param companions moves what belongs to these items, given their new ids by their old ones
     */
    void run(Context context, Filter filter, BiConsumer<Context, Map<Value, Value>> companions) {
        PagedScan.forEach(source, context, filter, page -> {
            SoftDeleteDetector.flagIfAnyDeleted(page, storage, target.layout());
            storage.transaction(
                    context,
                    inside -> move(
                            inside,
                            source.list(
                                    inside, Query.where(Item.withIdsOf(page)).hold(Query.Hold.EXCLUSIVE)),
                            companions));
        });
    }

    private long move(Context context, List<Item> items, BiConsumer<Context, Map<Value, Value>> companions) {
        Map<Value, Item> moved = new LinkedHashMap<>();
        for (Item item : items) {
            change.apply(item)
                    .ifPresent(document -> moved.put(
                            item.id(), new Item(document, tagAfterMove(item), Instant.ofEpochMilli(clock.millis()))));
        }
        Map<Value, String> present =
                tagsIn(target, context, moved.values().stream().map(Item::id).toList());
        target.insert(
                context,
                moved.values().stream()
                        .filter(item -> !item.tag().equals(present.get(item.id())))
                        .toList());
        Map<Value, Value> ids = new HashMap<>();
        moved.forEach((old, item) -> ids.put(old, item.id()));
        companions.accept(context, ids);
        Filter unchanged = Filter.in(
                FieldPath.TAG,
                items.stream().<Value>map(item -> Value.of(item.tag())).toList());
        return source.delete(
                context, Query.where(Filter.in(FieldPath.ID, ids.keySet()).and(unchanged)));
    }
}
