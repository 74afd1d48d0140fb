package dev.lamina.schema.rule;

import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/** Builds the JSON Schema keywords of a scalar. */
public final class SchemaKeywords {
    /** Holds the keys of a definition that JSON Schema has no word for. */
    public static final String OWN = "x-lamina";

    /** Flags, named groups, POSIX classes, and escapes that JavaScript lacks or reads in another way. */
    private static final Pattern RE2_ONLY = Pattern.compile("\\(\\?[^:]|\\[:|\\\\[AzQCapP]|\\\\x\\{|\\\\[0-7]");

    private SchemaKeywords() {}

    public static ObjectValue own(ObjectValue schema, String key, Object value) {
        return schema.with(
                OWN,
                Objects.requireNonNullElse(schema.find(OWN), ObjectValue.EMPTY)
                        .asObject()
                        .with(key, value));
    }

    /** A pattern that other validators would misread is written only under Lamina's own keyword. */
    public static ObjectValue pattern(ObjectValue schema, String expression) {
        return RE2_ONLY.matcher(expression).find()
                ? own(own(schema, "type", "string"), "pattern", expression)
                : schema.with("pattern", expression);
    }

    /** Returns a schema for the values that satisfy both schemas. */
    static ObjectValue both(ObjectValue one, ObjectValue other) {
        ObjectValue merged = one;
        List<Value> more = new ArrayList<>(one.has("allOf") ? one.get("allOf").asList() : List.of());
        for (Map.Entry<String, Value> keyword : other.members().entrySet()) {
            String name = keyword.getKey();
            Value value = keyword.getValue();
            Value first = one.find(name);
            if (name.equals("allOf")) {
                more.addAll(value.asList());
            } else if (first == null || (name.equals("type") && value.equals(Value.of("integer")))) {
                merged = merged.with(name, value);
            } else if (name.equals(OWN)) {
                merged = merged.with(
                        OWN,
                        ObjectValue.builder()
                                .putAll(value.asObject().members())
                                .putAll(first.asObject().members())
                                .build());
            } else if (!first.equals(value) && !name.equals("type")) {
                more.add(ObjectValue.of(name, value));
            }
        }
        return more.isEmpty() ? merged : merged.with("allOf", more);
    }
}
