package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.rule.FieldRule;
import dev.lamina.schema.rule.ObjectValidator;
import dev.lamina.schema.rule.SizeBounds;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import java.util.List;
import java.util.Map;

/** Describes an object with arbitrary keys, whose values have one type. */
public final class DictType extends Type<DictType> {
    private final Type<?> values;
    private Type<?> keys = Types.string();
    private SizeBounds size = SizeBounds.ANY;

    DictType(Type<?> values) {
        this.values = values;
    }

    /** Sets a type of strings that each key must be valid for. Keys are stored as they were sent. */
    public DictType keys(Type<?> type) {
        return edit(copy -> copy.keys = type);
    }

    public DictType minProperties(int count) {
        return edit(copy -> copy.size = size.min(count));
    }

    public DictType maxProperties(int count) {
        return edit(copy -> copy.size = size.max(count));
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        size.verify("minProperties", "maxProperties", context, location);
        FieldRule key = keys.rule(context, location.at("keys"));
        if (!key.shape().allows(Kind.STRING) && !key.shape().allows(Kind.TIME)) {
            context.report(location.at("keys"), "keys must be of a string type");
        } else if (key.shape().reference() != null || key.shape().is(Trait.HIDDEN)) {
            context.report(location.at("keys"), "keys cannot be references, or hidden");
        }
        return new ObjectValidator(
                Map.of(),
                new ObjectValidator.Entries(key, values.rule(context, location.at("values"))),
                size,
                List.of());
    }
}
