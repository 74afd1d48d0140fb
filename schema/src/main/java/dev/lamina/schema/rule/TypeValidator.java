package dev.lamina.schema.rule;

import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/** Validates the part of a value that its type defines, as opposed to field settings such as required or hidden. */
public sealed interface TypeValidator
        permits ScalarValidator, AnyValidator, ArrayValidator, ObjectValidator, AnyOfValidator, AllOfValidator {
    /**
     * @param stored the value that is currently stored at the same position, if any
     * @return the value to store; after an issue, null or an incomplete value
     */
    @Nullable
    Value check(Value sent, @Nullable Value stored, ValidationContext validation);

    Shape.Builder shape();

    /** Returns the settings of a field of this type, given those that it declares. */
    default FieldSettings effectiveSettings(FieldSettings declared) {
        return declared;
    }

    /** Enforces the rules of protected fields when a write removes the whole stored object. */
    default void checkRemoval(Value stored, ValidationContext validation) {}

    /** Runs the update hooks of an object's own fields. */
    default Value touch(Value value, ValidationContext validation) {
        return value;
    }
}
