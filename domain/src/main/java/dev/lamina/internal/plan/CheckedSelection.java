package dev.lamina.internal.plan;

import dev.lamina.internal.graph.Relation;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.FieldParameters;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Describes which parts of a value to show. It is a field selection that has been checked against a shape. */
public sealed interface CheckedSelection {
    /** Shows everything that callers may see. */
    record Whole(Shape shape) implements CheckedSelection {}

    /** Represents the item's tag. */
    record Tag() implements CheckedSelection {}

    /** Shows the result of passing the inner selection's value through the field's handler. */
    record Handled(CheckedSelection inner, FieldParameters parameters, ObjectValue arguments)
            implements CheckedSelection {}

    /**
     * Shows chosen members of an object.
     *
     * @param rest what to show of each member that no entry names; null when the selection has no {@code *}
     */
    record Members(
            Shape shape,
            Map<String, Entry> entries,
            @Nullable Function<Shape, CheckedSelection> rest) implements CheckedSelection {}

    /** Selects a member or a sub-resource by its name in the document. */
    record Entry(String name, CheckedSelection selected) {}

    /** Applies the braces after a field to whatever the field holds: an object, an array's elements, or a reference. */
    record Nested(
            Shape shape,
            @Nullable Members object,
            @Nullable CheckedSelection elements,
            @Nullable Referenced reference) implements CheckedSelection {}

    /** Embeds the item that a reference points to. */
    record Referenced(ResourceNode target, FieldPath key, CheckedSelection selected) implements CheckedSelection {}

    /** Shows how many of the item's children, or of the items that refer to it, match a filter. */
    record Counted(Relation relation, Filter filter) implements CheckedSelection {}

    /** Embeds one page of the item's children, or of the items that refer to it. */
    record Children(Relation relation, Query query, CheckedSelection selected) implements CheckedSelection {}
}
