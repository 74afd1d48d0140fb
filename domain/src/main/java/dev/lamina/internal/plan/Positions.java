package dev.lamina.internal.plan;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Shape;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds where a document stands in a query's order, as one value for each sort key. */
public final class Positions {
    private Positions() {}

    /**
     * Returns a document's position. A value of the wrong kind, which an earlier definition may have stored, counts as null.
     */
    public static List<Value> of(Query query, ObjectValue document, Shape shape) {
        List<Value> position = new ArrayList<>(query.order().size());
        for (SortKey key : query.order()) {
            Value value = query.relatedKeys().containsKey(key.path())
                    ? RelatedField.valueIn(document, key.path())
                    : key.valueIn(document);
            position.add(fits(query, value, key, shape) ? value : NullValue.NULL);
        }
        return position;
    }

    /** Tells whether a position can have this value for a key of the query's order. */
    static boolean fits(Query query, Value value, SortKey key, Shape shape) {
        if (value instanceof StringValue text && Texts.flaw(text.value()).isPresent()) {
            return false;
        }
        if (key.path().equals(FieldPath.ID) && (value instanceof NullValue || value instanceof DoubleValue)) {
            return false;
        }
        RelatedField related = query.relatedKeys().get(key.path());
        return value instanceof NullValue
                || (related != null
                        ? related.kind() == value.kind()
                        : shape.scalarKind(key.path()).equals(Optional.of(value.kind())));
    }
}
