package dev.lamina.storage;

import java.util.Locale;

/** What a call does to a resource. */
public enum Mode {
    READ,
    LIST,
    CREATE,
    UPDATE,
    REPLACE,
    DELETE,
    CLEAR;

    /** Its name in a definition. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
