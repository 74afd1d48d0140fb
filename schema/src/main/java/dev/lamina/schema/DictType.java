package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.rule.Body;
import dev.lamina.schema.rule.Extent;
import dev.lamina.schema.rule.ObjectBody;
import dev.lamina.schema.rule.Rule;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import java.util.List;
import java.util.Map;

/** Describes an object with arbitrary keys, whose values have one type. */
public final class DictType extends Type<DictType> {
    private final Type<?> values;
    private Type<?> keys = Types.string();
    private Extent size = Extent.ANY;

    DictType(Type<?> values) {
        this.values = values;
    }

    /** A type of strings that each key must be valid for. Keys are stored as they were sent. */
    public DictType keys(Type<?> type) {
        return edit(copy -> copy.keys = type);
    }

    public DictType minProperties(int count) {
        return edit(copy -> copy.size = size.least(count));
    }

    public DictType maxProperties(int count) {
        return edit(copy -> copy.size = size.most(count));
    }

    @Override
    Body body(SchemaContext context, Location location) {
        size.verify("minProperties", "maxProperties", context, location);
        Rule key = keys.rule(context, location.at("keys"));
        if (!key.shape().allows(Kind.STRING) && !key.shape().allows(Kind.TIME)) {
            context.report(location.at("keys"), "keys must be of a string type");
        } else if (key.shape().reference() != null || key.shape().is(Trait.HIDDEN)) {
            context.report(location.at("keys"), "keys cannot be references, or hidden");
        }
        return new ObjectBody(
                Map.of(), new ObjectBody.Entries(key, values.rule(context, location.at("values"))), size, List.of());
    }
}
