package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Translates equality through arrays to JSON containment. For example, {@code parts.kind = "k"} becomes "parts contains
 * {@code [{"kind": "k"}]}".
 */
final class JsonContainment {
    private JsonContainment() {}

    /** Makes the pattern for the path's first field from a scalar. Empty unless the shape says just where the arrays are. */
    static Optional<UnaryOperator<Value>> of(Shape root, FieldPath path) {
        return root.scalarKind(path).isPresent()
                ? Optional.empty()
                : pattern(
                        root.member(path.keys().getFirst()),
                        path.keys().subList(1, path.keys().size()),
                        true);
    }

    private static Optional<UnaryOperator<Value>> pattern(
            @Nullable Shape shape, List<String> keys, boolean mayBeArray) {
        if (shape == null) {
            return Optional.empty();
        }
        if (mayBeArray && shape.isOnly(Kind.LIST)) {
            return pattern(shape.items(), keys, false)
                    .map(inner -> value -> new ListValue(List.of(inner.apply(value))));
        }
        if (keys.isEmpty()) {
            return shape.scalarKind().map(kind -> UnaryOperator.identity());
        }
        return shape.isOnly(Kind.OBJECT)
                ? pattern(shape.member(keys.getFirst()), keys.subList(1, keys.size()), true)
                        .map(inner -> value -> ObjectValue.of(keys.getFirst(), inner.apply(value)))
                : Optional.empty();
    }
}
