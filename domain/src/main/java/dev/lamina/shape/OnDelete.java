package dev.lamina.shape;

/** What deleting an item does to one that refers to it. */
public enum OnDelete {
    /** The delete is refused. */
    RESTRICT,
    /** It is deleted too. */
    CASCADE,
    /** The reference is taken out of it. */
    UNSET,
    /** Nothing: the reference dangles. */
    IGNORE
}
