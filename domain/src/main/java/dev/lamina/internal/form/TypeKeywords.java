package dev.lamina.internal.form;

import dev.lamina.shape.StoredForm;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells from the keywords of two types whether one accepts all values of the other. If in doubt, it does not. */
final class TypeKeywords {
    private static final Value TIME = Value.of("date-time");

    private TypeKeywords() {}

    static boolean isAccepted(ObjectValue stored, Set<ObjectValue> alternatives) {
        return alternatives.isEmpty() || alternatives.stream().anyMatch(declared -> accepts(declared, stored));
    }

    private static boolean accepts(ObjectValue declared, ObjectValue stored) {
        // Some stores keep a time in a type of its own, which filters on text do not match.
        if (TIME.equals(stored.find("format")) && !TIME.equals(declared.find("format"))) {
            return false;
        }
        if (Value.of("any").equals(declared.find("type"))) {
            return depth(declared) <= depth(stored);
        }
        return depth(declared) == depth(stored)
                && declared.members().entrySet().stream()
                        .allMatch(keyword ->
                                isImplied(keyword.getKey(), keyword.getValue(), stored.find(keyword.getKey())));
    }

    private static boolean isImplied(String keyword, Value declared, @Nullable Value stored) {
        if (stored == null || stored.equals(declared)) {
            return stored != null;
        }
        return switch (keyword) {
            case "type" -> declared.equals(Value.of("number")) && stored.equals(Value.of("integer"));
            case "enum" -> declared.asList().containsAll(stored.asList());
            case "minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties" ->
                ValueOrder.compare(declared, stored) < 0;
            case "maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties" ->
                ValueOrder.compare(declared, stored) > 0;
            default -> false;
        };
    }

    private static long depth(ObjectValue type) {
        return type.has(StoredForm.DEPTH) ? type.get(StoredForm.DEPTH).asLong() : 0;
    }
}
