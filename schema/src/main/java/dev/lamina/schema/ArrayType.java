package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.rule.ArrayBody;
import dev.lamina.schema.rule.Body;
import dev.lamina.schema.rule.Extent;
import dev.lamina.shape.SchemaContext;

/** Describes an array whose elements have one type. */
public final class ArrayType extends Type<ArrayType> {
    private final Type<?> items;
    private Extent size = Extent.ANY;
    private boolean uniqueItems;

    ArrayType(Type<?> items) {
        this.items = items;
    }

    public ArrayType minItems(int count) {
        return edit(copy -> copy.size = size.least(count));
    }

    public ArrayType maxItems(int count) {
        return edit(copy -> copy.size = size.most(count));
    }

    public ArrayType uniqueItems() {
        return edit(copy -> copy.uniqueItems = true);
    }

    @Override
    Body body(SchemaContext context, Location location) {
        size.verify("minItems", "maxItems", context, location);
        return new ArrayBody(items.rule(context, location.at("items")), size, uniqueItems);
    }
}
