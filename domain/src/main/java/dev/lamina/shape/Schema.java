package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.error.Location;

/** Describes the documents of a resource. {@code dev.lamina.schema.Types} builds schemas. */
public interface Schema {
    /** Checks the schema, reporting each mistake to the context, and gives a validator even when there are some. */
    @Internal
    Validator compile(SchemaContext context, Location location);

    /** Returns this schema with the read-only field that describes an item's blob. */
    @Internal
    Schema withBlob();
}
