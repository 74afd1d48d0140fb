package dev.lamina.shape;

import dev.lamina.Internal;

/** A flag of a field. */
public enum Trait {
    /** In a shape, also one that is required only under a condition. */
    REQUIRED,
    READ_ONLY,
    HIDDEN,
    FILTERABLE,
    SORTABLE,
    UNIQUE,
    UNINDEXED,
    /** Some callers may not read it, or not write it. */
    @Internal
    RESTRICTED,
    /** Some callers may not read it. */
    @Internal
    CONFIDENTIAL,
    /** It is filterable and sortable only where it can be, as a preset is: elsewhere that is no mistake. */
    @Internal
    PRESET,
    /** Its numbers need not be integers. */
    @Internal
    FRACTIONAL,
    /** Callers write it as a string, whatever it is stored as. */
    @Internal
    WRITTEN_AS_TEXT,
    /** Its strings are days. */
    @Internal
    DATE,
    /** Its strings are exact numbers. */
    @Internal
    DECIMAL
}
