package dev.lamina.shape;

import dev.lamina.error.Issues;
import dev.lamina.value.ObjectValue;
import java.time.Instant;

/** A compiled schema. Thread-safe. */
public interface Validator {
    Shape shape();

    /** The document that a write would store. It is only a best effort when an issue was added. */
    ObjectValue validate(Change change, Issues issues);

    /** Renews the fields that follow each update, in a document that Lamina itself has changed. */
    ObjectValue touch(ObjectValue document, Instant now);
}
