package dev.lamina.internal.graph;

import dev.lamina.error.Issues;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds an id that a document has in a reference field, with the dotted path of that field. */
public record ReferencedId(String path, Reference reference, Value id) {
    public static List<ReferencedId> in(Shape shape, ObjectValue document) {
        List<ReferencedId> mentions = new ArrayList<>();
        collect(shape, document, "", mentions);
        return mentions;
    }

    private static void collect(@Nullable Shape shape, Value value, String path, List<ReferencedId> mentions) {
        if (shape == null || !shape.contains(inner -> inner.reference() != null)) {
            return;
        }
        Reference reference = shape.reference();
        if (value instanceof ObjectValue object) {
            object.members()
                    .forEach((key, member) -> collect(shape.member(key), member, Issues.join(path, key), mentions));
        } else if (value instanceof ListValue list) {
            for (int i = 0; i < list.elements().size(); i++) {
                collect(shape.items(), list.elements().get(i), path + "." + i, mentions);
            }
        } else if (reference != null && value.kind() != Kind.NULL) {
            mentions.add(new ReferencedId(path, reference, value));
        }
    }
}
