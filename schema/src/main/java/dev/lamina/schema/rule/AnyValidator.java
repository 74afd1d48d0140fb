package dev.lamina.schema.rule;

import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/** Accepts any JSON value. */
public record AnyValidator() implements TypeValidator {
    @Override
    public Value check(Value sent, @Nullable Value stored, ValidationContext validation) {
        if (!validation.isHidden() || !(sent instanceof ObjectValue object)) {
            return sent.plain();
        }
        ObjectValue.Builder merged = ObjectValue.builder().putAll(validation.untouched(object, stored));
        object.members()
                .forEach((key, member) -> merged.put(
                        key, check(member, stored instanceof ObjectValue old ? old.find(key) : null, validation)));
        return merged.build();
    }

    @Override
    public Shape.Builder shape() {
        return Shape.ANY.toBuilder();
    }
}
