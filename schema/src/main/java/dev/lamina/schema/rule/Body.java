package dev.lamina.schema.rule;

import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/** What a type itself asks of a value. */
public sealed interface Body permits ScalarBody, AnyBody, ArrayBody, ObjectBody, AnyOfBody, AllOfBody {
    /**
     * @param stored what stands at the same place now, if anything
     * @return the value to store; after an issue, null or a best effort
     */
    @Nullable
    Value check(Value sent, @Nullable Value stored, Walk walk);

    Shape.Builder shape();

    /** The settings of a field of this type, given those that it declares. */
    default Settings settle(Settings declared) {
        return declared;
    }

    /** Guards the fields of a stored object that a write takes away whole. */
    default void dropped(Value stored, Walk walk) {}

    /** Runs the update hooks of an object's own fields. */
    default Value touch(Value value, Walk walk) {
        return value;
    }
}
