package dev.lamina.query.mongo;

/** Says which program wrote a collection, which determines the BSON types that its values may have. */
public enum CollectionOrigin {
    LAMINA,
    /** Another program: numbers may be Decimal128. */
    FOREIGN,
    /** Another program, with ObjectIds as ids. MongoDB sorts them after all strings. */
    FOREIGN_WITH_OBJECT_IDS
}
