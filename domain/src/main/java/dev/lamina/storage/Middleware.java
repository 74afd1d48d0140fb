package dev.lamina.storage;

import dev.lamina.error.LaminaException;

/**
 * Wraps a resource's store. It sees every access to the resource, also embeds, reference checks and cascades. It runs
 * after validation, so it may set read-only fields; and may run again for a write that lost a race. To refuse a call it
 * throws a {@link LaminaException}.
 */
@FunctionalInterface
public interface Middleware {
    Storer wrap(Storer next);
}
