package dev.lamina.shape;

import dev.lamina.Internal;

/** Lists the flags that a field can have. */
public enum Trait {
    /** The field is required. In a shape, this includes a field that is required only under a condition. */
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
    /**
     * The field comes from a preset. It is filterable and sortable where that is possible, and elsewhere this is not a
     * mistake.
     */
    @Internal
    PRESET,
    /** Its numbers need not be integers. */
    @Internal
    FRACTIONAL,
    /** Callers write it as a string, whatever it is stored as. */
    @Internal
    WRITTEN_AS_TEXT,
    /** Its strings are dates, such as 2020-01-31. */
    @Internal
    DATE,
    /** Its strings are exact numbers. */
    @Internal
    DECIMAL,
    /** Whether a caller may read or write it depends on the item. */
    @Internal
    CONDITIONAL,
    /** In the shape of whole documents, this says that unique indexes leave out softly deleted items. */
    @Internal
    RELEASES_UNIQUE,
    /** Its strings are equal whatever their case, and sort alphabetically. */
    @Internal
    IGNORES_CASE,
    /** A search looks for words in its strings. */
    @Internal
    SEARCHABLE,
    /** It is an id that the store counts up. */
    @Internal
    SERIAL
}
