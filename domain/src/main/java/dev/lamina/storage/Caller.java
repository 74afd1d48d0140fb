package dev.lamina.storage;

import dev.lamina.value.ObjectValue;

/**
 * Who makes a call. Lamina hands it to middleware.
 *
 * @param claims what is known of them; empty for {@link #ANONYMOUS}
 */
public record Caller(ObjectValue claims) {
    public static final Caller ANONYMOUS = new Caller(ObjectValue.EMPTY);
}
