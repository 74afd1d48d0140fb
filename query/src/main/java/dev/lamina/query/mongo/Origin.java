package dev.lamina.query.mongo;

/** Who has written a collection, which tells what its values may be stored as. */
public enum Origin {
    LAMINA,
    /** Another program: numbers may be Decimal128. */
    FOREIGN,
    /** Another program, with ObjectIds as ids. MongoDB sorts them after all strings. */
    FOREIGN_WITH_OBJECT_IDS
}
