package dev.lamina.schema.rule;

import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Trait;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Derives the stored form from the rules of a schema. */
final class StoredForms {
    /** These keywords say nothing about which values are valid. */
    private static final Set<String> ANNOTATIONS = Set.of(SchemaKeywords.OWN, "description", "default", "title");

    /** A decimal has these under Lamina's own keyword. */
    private static final Set<String> DECIMAL_BOUNDS =
            Set.of("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf", "enum");

    private StoredForms() {}

    static StoredForm of(FieldRule rule) {
        FieldSettings settings = rule.settings();
        StoredForm body = of(rule.body());
        Set<String> steps = StoredForm.union(body.steps(), settings.changes().steps());
        if (settings.defaultValue() != null || settings.traits().contains(Trait.REQUIRED)) {
            steps.add(StoredForm.PRESENT);
        }
        settings.requiredIf().forEach(guard -> steps.add(StoredForm.PRESENT + " " + Texts.digest(guard.filter())));
        return new StoredForm(
                settings.nullable()
                        ? StoredForm.union(body.types(), Set.of(ObjectValue.of("type", "null")))
                        : body.types(),
                rule.shape().is(Trait.HIDDEN) || rule.shape().is(Trait.CONFIDENTIAL),
                steps,
                body.fields(),
                settings.changes().formerNames());
    }

    private static StoredForm of(TypeValidator body) {
        return switch (body) {
            case AnyValidator ignored -> StoredForm.ANY;
            case ScalarValidator scalar -> StoredForm.NONE.types(Set.of(keywords(scalar)));
            case AllOfValidator all -> of(all.whole());
            case AnyOfValidator any ->
                any.alternatives().stream()
                        .map(StoredForms::of)
                        .reduce(StoredForm.NONE, (one, other) -> one.or(other, StoredForm::union));
            case ArrayValidator array -> ofArray(array);
            case ObjectValidator object -> ofObject(object);
        };
    }

    private static ObjectValue keywords(ScalarValidator scalar) {
        ObjectValue own = Objects.requireNonNullElse(scalar.schema().find(SchemaKeywords.OWN), ObjectValue.EMPTY)
                .asObject();
        return ObjectValue.builder()
                .putAll(own.map((key, value) -> !DECIMAL_BOUNDS.contains(key)
                                ? null
                                : value instanceof StringValue text
                                        ? Numbers.parse(text.value()).orElse(value)
                                        : value)
                        .members())
                .putAll(scalar.schema()
                        .map((key, value) -> ANNOTATIONS.contains(key) ? null : value.plain())
                        .members())
                .put(
                        "reference",
                        scalar.reference() == null
                                ? null
                                : Value.of(scalar.reference().resource()))
                .build();
    }

    private static StoredForm ofArray(ArrayValidator array) {
        StoredForm items = of(array.items());
        ObjectValue own = array.size().described(ObjectValue.of("type", "array"), "Items");
        Set<ObjectValue> types = new LinkedHashSet<>(Set.of(array.uniqueItems() ? own.with("uniqueItems", true) : own));
        for (ObjectValue type : items.types()) {
            types.add(type.with(
                    StoredForm.DEPTH,
                    type.has(StoredForm.DEPTH) ? type.get(StoredForm.DEPTH).asLong() + 1 : 1));
        }
        return items.types(types);
    }

    private static StoredForm ofObject(ObjectValidator object) {
        Map<String, StoredForm> fields = new LinkedHashMap<>();
        object.fields()
                .forEach((name, rule) ->
                        fields.put(name, rule.shape().computation() == null ? of(rule) : StoredForm.NONE));
        ObjectValue own = object.size().described(ObjectValue.of("type", "object"), "Properties");
        if (object.entries() != null) {
            fields.put(StoredForm.OTHERS, of(object.entries().values()));
            StoredForm keys = of(object.entries().keys());
            own = keys.types().equals(Set.of(ObjectValue.of("type", "string")))
                    ? own
                    : own.with("propertyNames", keys.toJson());
        }
        return StoredForm.NONE.types(Set.of(own)).fields(fields);
    }
}
