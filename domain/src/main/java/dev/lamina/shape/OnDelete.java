package dev.lamina.shape;

/** Says what happens to a referring item when the item that it refers to is deleted. */
public enum OnDelete {
    /** The delete is refused. */
    RESTRICT,
    /** The referring item is deleted too. */
    CASCADE,
    /** The reference is removed from the referring item. */
    UNSET,
    /** Nothing happens, and the reference points to a missing item. */
    IGNORE
}
