package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.error.Issues;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.function.BiFunction;

/**
 * Defines the parameters that a field takes in the fields language.
 *
 * @param accepted an object with one field for each parameter
 * @param validate checks and completes the arguments before any item is read
 * @param handler returns the value to show, given the field's value and the arguments
 */
@Internal
public record FieldParameters(
        Shape accepted,
        BiFunction<ObjectValue, Issues, ObjectValue> validate,
        BiFunction<Value, ObjectValue, Value> handler) {}
