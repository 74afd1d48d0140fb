package dev.lamina.http.describe;

import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.List;

/** Rewrites a JSON Schema of 2020-12 in draft 4. That has no word for the names of properties, which are then free. */
public final class Draft4 {
    private Draft4() {}

    public static ObjectValue of(ObjectValue schema) {
        return convert(schema).asObject().with("$schema", "http://json-schema.org/draft-04/schema#");
    }

    private static Value convert(Value value) {
        if (!(value instanceof ObjectValue modern)) {
            return value;
        }
        ObjectValue schema = modern.map((keyword, member) -> switch (keyword) {
            case "properties" -> member.asObject().map((name, property) -> convert(property));
            case "items", "additionalProperties", "not" -> convert(member);
            case "anyOf", "allOf", "oneOf" -> ((ListValue) member).map(Draft4::convert);
            case "propertyNames" -> null;
            default -> member;
        });
        if (schema.has("const")) {
            schema = schema.without("const").with("enum", List.of(schema.get("const")));
        }
        return flagged(flagged(schema, "exclusiveMinimum", "minimum", 1), "exclusiveMaximum", "maximum", -1);
    }

    /** @param inward the sign of the step from a bound to a tighter one */
    private static ObjectValue flagged(ObjectValue schema, String exclusive, String inclusive, int inward) {
        Value open = schema.find(exclusive);
        Value closed = schema.find(inclusive);
        if (open == null || open.kind() != Kind.NUMBER) {
            return schema;
        }
        return closed != null && inward * Integer.signum(ValueOrder.compare(closed, open)) > 0
                ? schema.without(exclusive)
                : schema.with(inclusive, open).with(exclusive, true);
    }
}
