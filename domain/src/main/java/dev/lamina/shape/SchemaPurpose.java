package dev.lamina.shape;

import dev.lamina.Internal;

/** Says which kind of document a JSON Schema is to describe. */
@Internal
public enum SchemaPurpose {
    /** All that callers may know of the schema. A document that fits can be created. */
    DOCUMENT,
    CREATE,
    /** Hidden fields may be left out. */
    REPLACE,
    /** Any top-level field may be left out, and then takes no default. */
    PATCH,
    /**
     * Describes what callers see. It requires only the id and forbids no field, so that it stays valid when the schema
     * changes.
     */
    ANSWER
}
