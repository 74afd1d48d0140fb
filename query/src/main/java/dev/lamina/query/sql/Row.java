package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Maps a document's top-level fields to the cells of a row. */
interface Row {
    Dialect dialect();

    Cell field(String name);

    Shape shape(String name);

    /** The pattern that a path's first field contains where the path has a scalar, if an index may serve that. */
    Optional<UnaryOperator<Value>> containment(FieldPath path);
}
