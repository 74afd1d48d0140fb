package dev.lamina.internal.middleware;

import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storer;
import dev.lamina.value.JsonText;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Stores each version of an item, in the transaction that writes it. The versions are deleted when the item is deleted
 * permanently, so that a later item with the same id does not reveal them.
 */
public record History(Storer versions) implements Middleware {
    /** The member that counts an item's versions. It is part of the stored layout. */
    private static final String COUNT = "_version";

    /** Tells whether the item has versions. It has none if it was last written while its resource had no history. */
    public static boolean isKeptFor(Item item) {
        return item.document().has(COUNT);
    }

    @Override
    public Storer wrap(Storer next) {
        return new ForwardingStorer(next) {
            @Override
            public List<Item> insert(Context context, List<Item> items) {
                return transaction(context, inside -> {
                    List<Value> stale = versionsOf(inside, items);
                    List<Item> stored = next.insert(
                            inside,
                            items.stream().map(item -> numbered(item, 1)).toList());
                    discard(inside, stale);
                    versions.insert(
                            inside,
                            stored.stream()
                                    .map(item -> version(item, inside.caller().subject()))
                                    .toList());
                    return stored;
                });
            }

            @Override
            public Optional<Item> replace(Context context, Item item, Filter expected) {
                return transaction(
                        context,
                        inside -> next
                                .list(
                                        inside,
                                        Query.where(Filter.in(FieldPath.ID, List.of(item.id()))
                                                        .and(expected))
                                                .hold(Query.Hold.EXCLUSIVE))
                                .stream()
                                .findFirst()
                                .flatMap(before -> succeed(inside, before, item)));
            }

            private Optional<Item> succeed(Context context, Item before, Item item) {
                Value count = before.document().find(COUNT);
                List<Value> stale = count == null ? versionsOf(context, List.of(before)) : List.of();
                Optional<Item> stored = next.replace(
                        context, numbered(item, count == null ? 2 : count.asLong() + 1), before.unchanged());
                stored.ifPresent(after -> {
                    // The item was written before its resource had history.
                    if (count == null) {
                        discard(context, stale);
                        versions.insert(context, List.of(version(numbered(before, 1), NullValue.NULL)));
                    }
                    versions.insert(
                            context, List.of(version(after, context.caller().subject())));
                });
                return stored;
            }

            @Override
            public long delete(Context context, Query query) {
                return inPortions(context, query, (inside, items) -> {
                    long deleted = deleteExactly(inside, query, items);
                    Set<Value> spared = deleted == items.size()
                            ? Set.of()
                            : next.list(inside, Query.where(Item.withIdsOf(items))).stream()
                                    .map(Item::id)
                                    .collect(Collectors.toSet());
                    versions.delete(
                            inside,
                            of(items.stream()
                                    .filter(item -> !spared.contains(item.id()))
                                    .toList()));
                    return deleted;
                });
            }
        };
    }

    /**
     * Returns the ids of the items' versions. They are read before the write, because without a transaction another
     * writer may add a version right after it.
     */
    private List<Value> versionsOf(Context context, List<Item> items) {
        return ids(versions.list(context, of(items)));
    }

    private void discard(Context context, List<Value> stale) {
        if (!stale.isEmpty()) {
            versions.delete(context, Query.where(Filter.in(FieldPath.ID, stale)));
        }
    }

    private static Query of(List<Item> items) {
        return Query.where(Filter.in(FieldPath.of("of"), ids(items)));
    }

    private static List<Value> ids(List<Item> items) {
        return items.stream().map(Item::id).toList();
    }

    private static Item numbered(Item item, long version) {
        return item.with(item.document().with(COUNT, version));
    }

    /** Returns the id of a version record, which sorts in the order of the item's versions. */
    public static String versionId(Value item, long number) {
        return Texts.digest(JsonText.DIGESTED.of(item)) + String.format(Locale.ROOT, "-%016x", number);
    }

    private static Item version(Item item, Value by) {
        long number = item.document().get(COUNT).asLong();
        ObjectValue version = ObjectValue.of(
                "id",
                versionId(item.id(), number),
                "of",
                item.id(),
                "version",
                number,
                "at",
                item.knownTime().orElse(null),
                "by",
                by,
                "item",
                DerivedValues.removeWordsFrom(item.document()));
        return Item.unstamped(item.document().has(SoftDelete.MARK) ? version.with("deleted", true) : version);
    }
}
