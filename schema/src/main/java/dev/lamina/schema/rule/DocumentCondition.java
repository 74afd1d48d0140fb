package dev.lamina.schema.rule;

import dev.lamina.error.Location;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.ObjectValue;
import java.util.function.Predicate;

/**
 * Holds a {@code requiredIf} or {@code dependency} filter, which is tested on the whole document as the write would
 * store it.
 */
public record DocumentCondition(String filter, Predicate<ObjectValue> matcher) {
    public static DocumentCondition of(String filter, SchemaContext context, Location location) {
        return new DocumentCondition(filter, context.condition(filter, location));
    }
}
