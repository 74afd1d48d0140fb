package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.model.FieldPath;
import dev.lamina.model.SortKey;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Describes an index that a store should keep. An index on a path through or to an array serves equality on the
 * elements.
 *
 * @param keys the sort keys; those of a non-unique index end in the id, so that the order has no ties
 * @param unique whether no two items may have the same values in all keys; null and absent never collide
 */
public record Index(List<SortKey> keys, boolean unique) {
    public Index {
        keys = unique ? List.copyOf(keys) : SortKey.total(keys);
    }

    /** Returns the values that a document has in the keys, with null for absent. */
    public List<Value> valuesIn(ObjectValue document) {
        return keys.stream().map(key -> key.valueIn(document)).toList();
    }

    /** Returns those of its paths that lead to the key of a field. */
    @Internal
    public List<FieldPath> keyedPaths() {
        return keys.stream().map(SortKey::path).filter(FieldPath::isKeyed).toList();
    }

    /** Returns the fields, as messages name them. */
    public String fields() {
        return keys.stream().map(key -> key.path().unkeyed().toString()).collect(Collectors.joining(", "));
    }
}
