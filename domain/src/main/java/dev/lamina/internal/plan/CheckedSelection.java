package dev.lamina.internal.plan;

import dev.lamina.internal.graph.Node;
import dev.lamina.model.Query;
import dev.lamina.shape.Parameters;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What to show of a value: a selection that has been checked against a shape. */
public sealed interface CheckedSelection {
    /** All that callers may see. */
    record Whole(Shape shape) implements CheckedSelection {}

    /** The item's tag. */
    record Tag() implements CheckedSelection {}

    /** What a field's handler makes of the inner pick's result. */
    record Handled(CheckedSelection inner, Parameters parameters, ObjectValue arguments) implements CheckedSelection {}

    /**
     * Chosen members of an object.
     *
     * @param rest what to show of each member that no entry's key names; null when there is no {@code *}
     */
    record Members(
            Shape shape,
            Map<String, Entry> entries,
            @Nullable Function<Shape, CheckedSelection> rest) implements CheckedSelection {}

    /** A member, or a sub-resource, by its name in the document. */
    record Entry(String name, CheckedSelection pick) {}

    /** Braces after a field, which apply to whichever it holds: an object, an array's elements, or a reference. */
    record Nested(
            Shape shape,
            @Nullable Members object,
            @Nullable CheckedSelection elements,
            @Nullable Referenced reference) implements CheckedSelection {}

    /** The item that a reference names. */
    record Referenced(Node target, CheckedSelection pick) implements CheckedSelection {}

    /** A window of the item's children. */
    record Children(Node child, Query query, CheckedSelection pick) implements CheckedSelection {}
}
