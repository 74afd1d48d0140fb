package dev.lamina.schema;

import dev.lamina.error.Issues;
import dev.lamina.error.Location;
import dev.lamina.internal.Lists;
import dev.lamina.schema.rule.FieldRule;
import dev.lamina.schema.rule.ObjectValidator;
import dev.lamina.schema.rule.SizeBounds;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Describes an object with declared fields. Any other field is refused. */
public final class ObjectType extends Type<ObjectType> {
    private Map<String, Type<?>> fields = Map.of();
    private List<BiConsumer<ObjectValue, Issues>> checks = List.of();
    private SizeBounds size = SizeBounds.ANY;

    ObjectType() {}

    /** Adds a field, or replaces the one of that name. */
    public ObjectType field(String name, Type<?> type) {
        Map<String, Type<?>> more = new LinkedHashMap<>(fields);
        more.put(name, type);
        return edit(copy -> copy.fields = more);
    }

    /**
     * Adds a check across fields. It is given the object as it would be stored, once each field is valid, and adds
     * issues by paths within the object.
     */
    public ObjectType check(BiConsumer<ObjectValue, Issues> check) {
        return edit(copy -> copy.checks = Lists.plus(checks, check));
    }

    public ObjectType minProperties(int count) {
        return edit(copy -> copy.size = size.min(count));
    }

    public ObjectType maxProperties(int count) {
        return edit(copy -> copy.size = size.max(count));
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        size.verify("minProperties", "maxProperties", context, location);
        Map<String, FieldRule> rules = new LinkedHashMap<>();
        fields.forEach((name, type) -> {
            FieldRule rule = type.rule(context, location.at("fields", name));
            if (!name.matches("[^$.,*\\s\\p{Cc}]([^.,\\p{Cc}]*[^.,\\s\\p{Cc}])?")
                    || Texts.flaw(name).isPresent()) {
                context.report(
                        rule.shape().location(),
                        Texts.quote(name)
                                + " is not a valid field name: it cannot hold \".\", \",\" or control characters, start with \"$\" or \"*\", or have space around it");
            }
            rules.put(name, rule);
        });
        return new ObjectValidator(rules, null, size, checks);
    }
}
