package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.rule.ArrayValidator;
import dev.lamina.schema.rule.SizeBounds;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.shape.SchemaContext;

/** Describes an array whose elements have one type. */
public final class ArrayType extends Type<ArrayType> {
    private final Type<?> items;
    private SizeBounds size = SizeBounds.ANY;
    private boolean uniqueItems;

    ArrayType(Type<?> items) {
        this.items = items;
    }

    public ArrayType minItems(int count) {
        return edit(copy -> copy.size = size.min(count));
    }

    public ArrayType maxItems(int count) {
        return edit(copy -> copy.size = size.max(count));
    }

    public ArrayType uniqueItems() {
        return edit(copy -> copy.uniqueItems = true);
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        size.verify("minItems", "maxItems", context, location);
        return new ArrayValidator(items.rule(context, location.at("items")), size, uniqueItems);
    }
}
