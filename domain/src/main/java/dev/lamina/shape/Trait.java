package dev.lamina.shape;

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
    RESTRICTED,
    /** Some callers may not read it. */
    CONFIDENTIAL,
    /** It is filterable and sortable only where it can be, as a preset is: elsewhere that is no mistake. */
    PRESET,
    /** Its numbers need not be integers. */
    FRACTIONAL,
    /** Callers write it as a string, whatever it is stored as. */
    WRITTEN_AS_TEXT,
    /** Its strings are days. */
    DATE,
    /** Its strings are exact numbers. */
    DECIMAL
}
