package dev.lamina.http.describe;

import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.List;

/**
 * Rewrites a JSON Schema from draft 2020-12 to draft 4. Draft 4 cannot constrain property names, so those constraints
 * are dropped.
 */
public final class Draft4Converter {
    private Draft4Converter() {}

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
            case "anyOf", "allOf", "oneOf" -> ((ListValue) member).map(Draft4Converter::convert);
            case "propertyNames" -> null;
            default -> member;
        });
        if (schema.has("const")) {
            schema = schema.without("const").with("enum", List.of(schema.get("const")));
        }
        return flagged(flagged(schema, "exclusiveMinimum", "minimum", 1), "exclusiveMaximum", "maximum", -1);
    }

    /** @param inward 1 for a lower bound and -1 for an upper bound */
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
