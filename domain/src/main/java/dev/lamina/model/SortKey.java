package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;

/** Represents one key of a sort order. Null and absent are equal, and sort before every value. */
public record SortKey(FieldPath path, boolean descending) {
    public static final SortKey BY_ID = ascending(FieldPath.ID);

    public static SortKey ascending(FieldPath path) {
        return new SortKey(path, false);
    }

    /** Returns an order without ties. It ends at the id, which is added if it is missing. */
    @Internal
    public static List<SortKey> total(List<SortKey> keys) {
        List<SortKey> total = new ArrayList<>();
        for (SortKey key : keys) {
            total.add(key);
            if (key.path().equals(FieldPath.ID)) {
                return List.copyOf(total);
            }
        }
        total.add(BY_ID);
        return List.copyOf(total);
    }

    /** Returns the value that a document is sorted by. */
    public Value valueIn(ObjectValue document) {
        Value value = path.find(document);
        return value == null ? NullValue.NULL : value;
    }

    @Override
    public String toString() {
        return (descending ? "-" : "") + path;
    }
}
