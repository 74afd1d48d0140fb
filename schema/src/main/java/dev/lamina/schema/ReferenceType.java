package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.model.FieldPath;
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
import dev.lamina.value.Value;
import java.util.Optional;

/** Describes a reference, which holds the id of another item. That item must exist when the value changes. */
public final class ReferenceType extends Type<ReferenceType> {
    private final String resource;
    private OnDelete onDelete = OnDelete.RESTRICT;
    private boolean deletesAsSystem;
    private Optional<String> field = Optional.empty();
    private Optional<String> inverse = Optional.empty();
    private Optional<String> where = Optional.empty();

    ReferenceType(String resource) {
        this.resource = resource;
    }

    /** Sets what happens to this item when the target is deleted. The default is restrict. */
    public ReferenceType onDelete(OnDelete action) {
        return edit(copy -> copy.onDelete = action);
    }

    /** Runs its cascade or unset with the application's rights, so that the caller needs none on the referring items. */
    public ReferenceType onDeleteAsSystem() {
        return edit(copy -> copy.deletesAsSystem = true);
    }

    /** Gives the target a relation with this name, which leads to the items that refer to it. */
    public ReferenceType inverse(String name) {
        return edit(copy -> copy.inverse = Optional.of(name));
    }

    /** Allows only targets that match a filter, in which {@code $item.FIELD} is a value of the referring item. */
    public ReferenceType where(String filter) {
        return edit(copy -> copy.where = Optional.of(filter));
    }

    /** Makes it hold a unique field of the target in place of the id. That needs {@link OnDelete#IGNORE}. */
    public ReferenceType field(String name) {
        return edit(copy -> copy.field = Optional.of(name).filter(given -> !given.equals("id")));
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        Shape id = context.idOf(resource, location.at("to"));
        Shape key = field.map(name -> context.keyOf(resource, name, location.at("field")))
                .orElse(id);
        if (deletesAsSystem && onDelete != OnDelete.CASCADE && onDelete != OnDelete.UNSET) {
            context.report(location.at("onDeleteAs"), "needs onDelete: cascade or unset");
        }
        if (field.isPresent() && onDelete != OnDelete.IGNORE) {
            context.report(
                    location.at("field"),
                    "needs onDelete: ignore, because Lamina follows only ids when a target is deleted or changed");
        }
        Kind kind = key.scalarKind().orElseThrow();
        ObjectValue schema = kind == Kind.STRING
                ? ObjectValue.of("type", "string")
                : ObjectValue.of("type", "integer", "format", "int64");
        return ScalarValidator.of(kind, key::operand, schema.with(SchemaKeywords.OWN, describedKeys()))
                .reference(new Reference(
                        resource,
                        onDelete,
                        deletesAsSystem,
                        field.map(FieldPath::of).orElse(FieldPath.ID),
                        inverse,
                        where));
    }

    /** The filter is left out, because it may name hidden fields. */
    private ObjectValue describedKeys() {
        return ObjectValue.builder()
                .put("type", Value.of("reference"))
                .put("to", Value.of(resource))
                .put("onDelete", Value.of(DefinitionNode.spelling(onDelete)))
                .put("onDeleteAs", deletesAsSystem ? Value.of("system") : null)
                .put("field", field.map(Value::of).orElse(null))
                .put("inverse", inverse.map(Value::of).orElse(null))
                .build();
    }
}
