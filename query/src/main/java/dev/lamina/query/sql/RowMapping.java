package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Maps a document's top-level fields to the cells of a row. */
interface RowMapping {
    Dialect dialect();

    ValueExpression field(String name);

    Shape shape(String name);

    /**
     * Returns a function from a scalar at the path to the pattern that the path's first field must contain, if an index
     * can serve that test.
     */
    Optional<UnaryOperator<Value>> containment(FieldPath path);
}
