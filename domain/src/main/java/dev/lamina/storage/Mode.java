package dev.lamina.storage;

import dev.lamina.Internal;
import java.util.Locale;

/** Lists what a call can do to a resource. */
public enum Mode {
    READ,
    LIST,
    CREATE,
    UPDATE,
    REPLACE,
    DELETE,
    CLEAR;

    /** Returns the mode's name in a definition. */
    @Internal
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
