package dev.lamina.shape;

/** A flag of a field. */
public enum Trait {
    REQUIRED,
    READ_ONLY,
    HIDDEN,
    FILTERABLE,
    SORTABLE,
    UNIQUE,
    UNINDEXED
}
