package dev.lamina.http.describe;

import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** Describes the query parameters that filter a list by one field each. */
final class FieldParameters {
    private FieldParameters() {}

    /** @param isOffered whether a parameter of that name is a filter */
    static List<ObjectValue> of(Shape resource, Predicate<String> isOffered) {
        List<ObjectValue> parameters = new ArrayList<>();
        collect(resource, "", (path, type) -> {
            if (isOffered.test(path)) {
                parameters.add(ObjectValue.of(
                        "name",
                        path,
                        "in",
                        "query",
                        "description",
                        "Only the items in which this field equals one of these values.",
                        "schema",
                        ObjectValue.of("type", "array", "items", Map.of("type", type))));
            }
        });
        return parameters;
    }

    private static void collect(Shape holder, String prefix, BiConsumer<String, String> found) {
        holder.fields().forEach((name, field) -> {
            Shape element = Forms.elementAt(holder, List.of(name));
            if (field.is(Trait.HIDDEN) || field.computation() != null) {
                return;
            }
            if ((field.is(Trait.FILTERABLE) || element.is(Trait.FILTERABLE))
                    && element.scalarKind().isPresent()) {
                found.accept(prefix + name, typeOf(element));
            }
            collect(element, prefix + name + ".", found);
        });
    }

    private static String typeOf(Shape scalar) {
        if (scalar.allows(Kind.NUMBER) && !scalar.is(Trait.WRITTEN_AS_TEXT)) {
            return scalar.is(Trait.FRACTIONAL) ? "number" : "integer";
        }
        return scalar.allows(Kind.BOOLEAN) ? "boolean" : "string";
    }
}
