package dev.lamina.model;

import dev.lamina.Internal;
import dev.lamina.internal.Lists;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds the keys that lead to a field, which are written with dots between them. */
public record FieldPath(List<String> keys) {
    public static final FieldPath ID = of("id");

    /** An item's tag, which stores can filter on though it is no part of the document. */
    public static final FieldPath TAG = of("_etag");

    /** This member holds the keys of fields that do not compare as they are written. It is part of the stored layout. */
    @Internal
    public static final String KEYS = "_laminaKeys";

    public FieldPath {
        keys = List.copyOf(keys);
        if (keys.isEmpty()) {
            throw new IllegalArgumentException("a path needs a key");
        }
    }

    public static FieldPath of(String dotted) {
        return new FieldPath(List.of(dotted.split("\\.", -1)));
    }

    /** Returns the path of this field's key. */
    @Internal
    public FieldPath keyed() {
        return new FieldPath(Lists.concat(List.of(KEYS), keys));
    }

    /** Tells whether this is the path of a field's key. */
    @Internal
    public boolean isKeyed() {
        return keys.size() > 1 && keys.getFirst().equals(KEYS);
    }

    /** Returns the path of the field whose key this is, or else this path. */
    @Internal
    public FieldPath unkeyed() {
        return isKeyed() ? new FieldPath(keys.subList(1, keys.size())) : this;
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

    /** Passes each scalar that this path reaches, through objects and arrays, to the action. Nulls are left out. */
    @Internal
    public void forEachScalar(ObjectValue document, Consumer<Value> action) {
        forEachScalar(document, 0, action);
    }

    private void forEachScalar(@Nullable Value value, int next, Consumer<Value> action) {
        if (value instanceof ListValue list) {
            list.elements().stream()
                    .filter(element -> !(element instanceof ListValue))
                    .forEach(element -> forEachScalar(element, next, action));
        } else if (next < keys.size()) {
            if (value instanceof ObjectValue object) {
                forEachScalar(object.find(keys.get(next)), next + 1, action);
            }
        } else if (value != null && value.kind().isScalar()) {
            action.accept(value);
        }
    }

    @Override
    public String toString() {
        return keys.size() == 1 ? keys.getFirst() : String.join(".", keys);
    }
}
