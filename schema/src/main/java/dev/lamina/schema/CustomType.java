package dev.lamina.schema;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;

/** Defines a scalar type of your own, for {@link Types#custom}. An implementation must be thread-safe. */
public interface CustomType {
    /** Returns the kind of its stored values: boolean, number, string or time. Filters and sorts go by the stored value. */
    Kind kind();

    /**
     * Checks what a caller sent, in a document or as a filter's operand, and gives the value to store.
     *
     * @throws InvalidValueException to refuse it
     */
    Value validate(Value sent);

    /** Returns what callers see of a stored value. */
    default Value serialize(Value stored) {
        return stored;
    }

    /** Returns the JSON Schema of what callers send and see. */
    ObjectValue describe();
}
