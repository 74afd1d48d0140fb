package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.error.Issues;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.Set;

/** A compiled schema. Thread-safe. */
@Internal
public interface Validator {
    Shape shape();

    /** The document that a write would store. It is only a best effort when an issue was added. */
    ObjectValue validate(Change change, Issues issues);

    /** Renews the fields that follow each update, in a document that Lamina itself has changed. */
    ObjectValue touch(ObjectValue document, Instant now);

    /**
     * The schema in JSON Schema 2020-12.
     *
     * @param supplied top-level fields that the caller need not send
     */
    ObjectValue describe(Purpose purpose, Set<String> supplied);
}
