package dev.lamina.internal.graph;

import dev.lamina.internal.Lists;
import dev.lamina.model.FieldPath;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import java.util.ArrayList;
import java.util.List;

/**
 * Describes one position in a resource's schema, such as a nested field or the elements of an array.
 *
 * @param keys the declared fields that lead to it, up to the first step that a filter cannot take
 * @param addressable whether a filter can reach it by those keys, which a dict or an array of arrays prevents
 * @param repeated whether it is inside an array or a dict
 * @param hidden whether it or an enclosing field is hidden
 * @param filterable whether it is filterable, or is the element of a filterable array
 */
record SchemaPosition(
        Shape shape, List<String> keys, boolean addressable, boolean repeated, boolean hidden, boolean filterable) {

    /** Returns every position within a root shape. */
    static List<SchemaPosition> beneath(Shape root) {
        List<SchemaPosition> positions = new ArrayList<>();
        new SchemaPosition(root, List.of(), true, false, false, false).collect(positions, false);
        return positions;
    }

    FieldPath path() {
        return new FieldPath(keys);
    }

    private void collect(List<SchemaPosition> positions, boolean isElement) {
        shape.fields().forEach((name, field) -> {
            List<String> longer = addressable ? Lists.plus(keys, name) : keys;
            add(positions, field, longer, addressable, repeated, false).collect(positions, false);
        });
        if (shape.isOpen()) {
            return;
        }
        Shape items = shape.items();
        if (items != null) {
            add(positions, items, keys, addressable && !isElement, true, filterable)
                    .collect(positions, true);
        }
        Shape values = shape.values();
        if (values != null) {
            add(positions, values, keys, false, true, false).collect(positions, false);
        }
    }

    private SchemaPosition add(
            List<SchemaPosition> positions,
            Shape inner,
            List<String> path,
            boolean reached,
            boolean many,
            boolean inherited) {
        SchemaPosition position = new SchemaPosition(
                inner, path, reached, many, hidden || inner.is(Trait.HIDDEN), inherited || inner.is(Trait.FILTERABLE));
        positions.add(position);
        return position;
    }
}
