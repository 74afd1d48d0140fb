package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/** Describes a type that has no settings besides those that every field has. */
public final class PlainType extends Type<PlainType> {
    private final BiFunction<SchemaContext, Location, TypeValidator> body;

    PlainType(BiFunction<SchemaContext, Location, TypeValidator> body) {
        this.body = body;
    }

    static PlainType scalar(Kind kind, UnaryOperator<Value> normalise, ObjectValue schema) {
        return new PlainType((context, location) -> ScalarValidator.of(kind, normalise, schema));
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        return body.apply(context, location);
    }
}
