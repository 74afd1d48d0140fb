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
public sealed interface Pick {
    /** All that callers may see. */
    record Whole(Shape shape) implements Pick {}

    /** The item's tag. */
    record Tag() implements Pick {}

    /** What a field's handler makes of the inner pick's result. */
    record Handled(Pick inner, Parameters parameters, ObjectValue arguments) implements Pick {}

    /**
     * Chosen members of an object.
     *
     * @param rest what to show of each member that no entry's key names; null when there is no {@code *}
     */
    record Members(
            Shape shape,
            Map<String, Entry> entries,
            @Nullable Function<Shape, Pick> rest) implements Pick {}

    /** A member, or a sub-resource, by its name in the document. */
    record Entry(String name, Pick pick) {}

    /** Braces after a field, which apply to whichever it holds: an object, an array's elements, or a reference. */
    record Nested(
            Shape shape,
            @Nullable Members object,
            @Nullable Pick elements,
            @Nullable Referenced reference) implements Pick {}

    /** The item that a reference names. */
    record Referenced(Node target, Pick pick) implements Pick {}

    /** A window of the item's children. */
    record Children(Node child, Query query, Pick pick) implements Pick {}
}
