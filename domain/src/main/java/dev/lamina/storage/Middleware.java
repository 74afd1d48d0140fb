package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ObjectValue;

/**
 * Wraps a resource's store. It sees every read and write on behalf of a caller, also embeds, reference checks and
 * cascades; only the search for referrers passes beneath it, since that must find them all. It runs after validation,
 * so it may set read-only fields; and may run again for a write that lost a race. To refuse a call it throws a {@link
 * LaminaException}.
 */
@FunctionalInterface
public interface Middleware {
    Storer wrap(Storer next);

    /** Runs first in each call to the resource, so that a refusal comes before any fault of the request is told. */
    default void admit(Context context) {}

    /**
     * Tells whether it may hide items in a way that Lamina cannot express as a filter. Lamina then reads through it
     * before it assumes that a caller may see an item.
     */
    @Internal
    default boolean mayHideItems() {
        return true;
    }

    /** Members that a new item must have. They are validated with the rest, and may be read-only. */
    default ObjectValue preset(Context context, ObjectValue sent) {
        return ObjectValue.EMPTY;
    }
}
