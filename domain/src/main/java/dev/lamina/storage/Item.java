package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Holds a stored document together with its tag and the time of its last change.
 *
 * @param tag an opaque value that is new with each stored change. Lamina sets it and the time beneath all middleware
 * @param updated when it was last stored, to the millisecond
 */
public record Item(ObjectValue document, String tag, Instant updated) {
    private static final String WITHHELD = "_withheld";

    /** The member that holds when an item was softly deleted. It is part of the stored layout. */
    @Internal
    public static final String DELETED = "_deleted";

    /** The time of an item that another program wrote last. */
    public static final Instant UNKNOWN_TIME = Instant.ofEpochMilli(-1);

    /** When it was last stored, if that is known. */
    public Optional<Instant> knownTime() {
        return Optional.of(updated).filter(time -> !time.equals(UNKNOWN_TIME));
    }

    /** Returns an item that has no tag or time yet, because it is about to be stored. */
    public static Item unstamped(ObjectValue document) {
        return new Item(document, "", Instant.EPOCH);
    }

    /** Returns the id, which is a string or an integer. */
    public Value id() {
        return document.get("id");
    }

    public Item with(ObjectValue changed) {
        return new Item(changed, tag, updated);
    }

    /** Returns a filter that matches this item until it is written again. */
    public Filter unchanged() {
        return Filter.in(FieldPath.TAG, List.of(Value.of(tag)));
    }

    /** Returns the item with only its id. Middleware returns this from a write when the caller may not see the item. */
    @Internal
    public Item withheld() {
        return with(ObjectValue.of("id", id(), WITHHELD, true));
    }

    @Internal
    public boolean isWithheld() {
        return document.has(WITHHELD);
    }

    /** Matches the items that have the id of one of these. */
    @Internal
    public static Filter withIdsOf(List<Item> items) {
        return Filter.in(FieldPath.ID, items.stream().map(Item::id).toList());
    }
}
