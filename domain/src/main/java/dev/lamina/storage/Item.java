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
 * A document with what Lamina keeps beside it.
 *
 * @param tag opaque, and new with each stored change. Lamina stamps it, and the time, beneath all middleware
 * @param updated when it was last stored, in milliseconds
 */
public record Item(ObjectValue document, String tag, Instant updated) {
    private static final String WITHHELD = "_withheld";

    /** The time of an item that another program wrote last. */
    public static final Instant UNKNOWN_TIME = Instant.ofEpochMilli(-1);

    /** When it was last stored, if that is known. */
    public Optional<Instant> knownTime() {
        return Optional.of(updated).filter(time -> !time.equals(UNKNOWN_TIME));
    }

    /** An item on its way to being stored. */
    public static Item unstamped(ObjectValue document) {
        return new Item(document, "", Instant.EPOCH);
    }

    /** A string or an integer. */
    public Value id() {
        return document.get("id");
    }

    public Item with(ObjectValue changed) {
        return new Item(changed, tag, updated);
    }

    /** Matches this item for as long as it is not written. */
    public Filter unchanged() {
        return Filter.in(FieldPath.TAG, List.of(Value.of(tag)));
    }

    /** For middleware to return from a write, when the caller is to be shown nothing but the id. */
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
