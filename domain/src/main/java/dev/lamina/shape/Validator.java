package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.error.Issues;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.Set;

/** Validates writes against a compiled schema. It is thread-safe. */
@Internal
public interface Validator {
    Shape shape();

    /** Returns the document that a write would store. If an issue was added, the document may be incomplete. */
    ObjectValue validate(WriteInput change, Issues issues);

    /** Refreshes the fields that every update sets, in a document that Lamina itself has changed. */
    ObjectValue touch(ObjectValue document, Instant now);

    /**
     * Returns the schema in JSON Schema 2020-12.
     *
     * @param supplied top-level fields that the caller need not send
     */
    ObjectValue describe(SchemaPurpose purpose, Set<String> supplied);

    /** Returns the form of the documents that this schema stores. */
    StoredForm form();

    /**
     * Brings a stored document to this schema. Converting the result again changes nothing. A value that does not fit
     * gets an issue, and stays as it is.
     */
    ObjectValue convert(ObjectValue stored, Conversion conversion, Issues issues);

    /** Returns this schema with a hidden field for each hidden position of the form, where it allows undeclared members. */
    Validator concealing(StoredForm removed);
}
