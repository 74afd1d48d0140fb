package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;

/** Describes a reference, which holds the id of another item. That item must exist when the value changes. */
public final class ReferenceType extends Type<ReferenceType> {
    private final String resource;
    private OnDelete onDelete = OnDelete.RESTRICT;

    ReferenceType(String resource) {
        this.resource = resource;
    }

    /** Sets what happens to this item when the target is deleted. The default is restrict. */
    public ReferenceType onDelete(OnDelete action) {
        return edit(copy -> copy.onDelete = action);
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        Shape id = context.idOf(resource, location.at("to"));
        Kind kind = id.scalarKind().orElseThrow();
        ObjectValue schema = kind == Kind.STRING
                ? ObjectValue.of("type", "string")
                : ObjectValue.of("type", "integer", "format", "int64");
        return ScalarValidator.of(
                        kind,
                        id::operand,
                        schema.with(
                                SchemaKeywords.OWN,
                                ObjectValue.of(
                                        "type",
                                        "reference",
                                        "to",
                                        resource,
                                        "onDelete",
                                        DefinitionNode.spelling(onDelete))))
                .reference(new Reference(resource, onDelete));
    }
}
