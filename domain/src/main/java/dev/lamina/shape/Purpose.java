package dev.lamina.shape;

import dev.lamina.Internal;

/** Which documents a JSON Schema is to describe. */
@Internal
public enum Purpose {
    /** All that callers may know of the schema. A document that fits can be created. */
    DOCUMENT,
    CREATE,
    /** Hidden fields may be left out. */
    REPLACE,
    /** Any top-level field may be left out, and then takes no default. */
    PATCH,
    /** What callers see. It asks for no field but the id, and forbids none, so that it outlives a change of the schema. */
    ANSWER
}
