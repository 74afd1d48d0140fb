package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.error.Location;

/** A description of documents. {@code dev.lamina.schema.Types} builds them. */
public interface Schema {
    /** Checks the schema, reporting each mistake to the context, and gives a validator even when there are some. */
    @Internal
    Validator compile(SchemaContext context, Location location);

    /** This schema with the read-only field that tells of a blob. */
    @Internal
    Schema withBlob();
}
