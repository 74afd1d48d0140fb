package dev.lamina.schema.rule;

import dev.lamina.error.Location;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.ObjectValue;
import java.util.function.Predicate;

/** Holds a filter from the definition, which is tested on the whole resulting document. */
public record DocumentCondition(String filter, Predicate<ObjectValue> matcher) {
    public static DocumentCondition of(String filter, SchemaContext context, Location location) {
        return new DocumentCondition(filter, context.condition(filter, location));
    }
}
