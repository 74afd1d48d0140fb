package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.rule.Body;
import dev.lamina.schema.rule.ScalarBody;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Shape;

/** The id of another item, which must exist when the value changes. */
public final class ReferenceType extends Type<ReferenceType> {
    private final String resource;
    private OnDelete onDelete = OnDelete.RESTRICT;

    ReferenceType(String resource) {
        this.resource = resource;
    }

    /** By default, restrict. */
    public ReferenceType onDelete(OnDelete action) {
        return edit(copy -> copy.onDelete = action);
    }

    @Override
    Body body(SchemaContext context, Location location) {
        Shape id = context.idOf(resource, location.at("to"));
        return ScalarBody.of(id.scalarKind().orElseThrow(), id::operand).reference(new Reference(resource, onDelete));
    }
}
