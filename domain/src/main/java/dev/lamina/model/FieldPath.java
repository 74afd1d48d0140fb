package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds the keys that lead to a field, which are written with dots between them. */
public record FieldPath(List<String> keys) {
    public static final FieldPath ID = of("id");

    /** An item's tag, which stores can filter on though it is no part of the document. */
    public static final FieldPath TAG = of("_etag");

    public FieldPath {
        keys = List.copyOf(keys);
        if (keys.isEmpty()) {
            throw new IllegalArgumentException("a path needs a key");
        }
    }

    public static FieldPath of(String dotted) {
        return new FieldPath(List.of(dotted.split("\\.", -1)));
    }

    /** Returns the value at this path, going through objects only; null when there is none. */
    @Internal
    public @Nullable Value find(ObjectValue document) {
        Value value = document;
        for (String key : keys) {
            value = value instanceof ObjectValue object ? object.find(key) : null;
        }
        return value;
    }

    @Override
    public String toString() {
        return keys.size() == 1 ? keys.getFirst() : String.join(".", keys);
    }
}
