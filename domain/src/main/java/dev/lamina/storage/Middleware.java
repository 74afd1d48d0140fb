package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ObjectValue;

/**
 * Wraps a resource's storer to add behaviour. It sees every read and write on behalf of a caller, including embeds,
 * reference checks and cascades. Only the search for referring items and the related items of an access rule bypass it,
 * because those must all be found.
 * It runs after validation, so it may set read-only fields. It may run again when a write is retried. To refuse a call,
 * it throws a {@link LaminaException}.
 */
@FunctionalInterface
public interface Middleware {
    Storer wrap(Storer next);

    /**
     * Runs first in each call that addresses the resource. Throw here to refuse a caller before they learn of any
     * mistake in their request. It does not run for embeds, reference checks or cascades from other resources, so
     * protect data in {@link #wrap}.
     */
    default void admit(Context context) {}

    /**
     * Tells whether it may hide items in a way that Lamina cannot express as a filter. Lamina then reads through it
     * before it assumes that a caller may see an item.
     */
    @Internal
    default boolean hidesByUnknownRule() {
        return true;
    }

    /**
     * Returns the fields that a new item must have. They are validated with the rest of the item, and may be read-only
     * fields.
     */
    default ObjectValue preset(Context context, ObjectValue sent) {
        return ObjectValue.EMPTY;
    }
}
