package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;

/** Describes a change to part of a document. It applies to the document as callers see it. */
public sealed interface Patch {
    /** Replaces the top-level fields that it names. */
    record Fields(ObjectValue fields) implements Patch {}

    /** Describes a merge patch of RFC 7396. */
    record Merge(ObjectValue patch) implements Patch {}

    /** Describes a JSON Patch of RFC 6902. */
    record Operations(List<Value> operations) implements Patch {
        public Operations {
            operations = List.copyOf(operations);
        }
    }

    /** Returns the JSON Pointer to a top-level field. */
    @Internal
    static String pointer(String field) {
        return "/" + field.replace("~", "~0").replace("/", "~1");
    }
}
