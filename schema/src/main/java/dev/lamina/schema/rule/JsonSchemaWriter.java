package dev.lamina.schema.rule;

import dev.lamina.model.FieldPath;
import dev.lamina.shape.SchemaPurpose;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Writes a rule as JSON Schema 2020-12. A constraint that has no exact keyword is left out, so that the schema refuses
 * no document that is valid.
 *
 * @param supplied top-level fields that the caller need not send
 */
record JsonSchemaWriter(SchemaPurpose purpose, Set<String> supplied) {
    private static final ObjectValue NULL = ObjectValue.of("type", "null");
    private static final Map<Trait, String> FLAGS =
            new EnumMap<>(Map.of(Trait.FILTERABLE, "filterable", Trait.SORTABLE, "sortable", Trait.UNIQUE, "unique"));

    /** @param hidden callers cannot see this place, and so must not learn its default */
    ObjectValue rule(FieldRule rule, boolean root, boolean hidden) {
        Shape shape = rule.shape();
        boolean secret = hidden || shape.is(Trait.HIDDEN);
        ObjectValue schema = body(rule.body(), root, secret);
        ObjectValue.Builder described = ObjectValue.builder()
                .put("description", rule.settings().description().map(Value::of).orElse(null))
                .putAll((shape.allows(Kind.NULL) ? orNull(schema) : schema).members());
        Value standard = rule.settings().defaultValue();
        // A generated client would send a default as if its user had chosen it.
        if (standard != null
                && !secret
                && !shape.contains(inner -> inner.is(Trait.HIDDEN))
                && purpose != SchemaPurpose.ANSWER
                && (purpose == SchemaPurpose.DOCUMENT || !isReadOnly(rule))) {
            described.put("default", standard.plain());
        }
        ObjectValue whole = described
                .put("readOnly", isReadOnly(rule) && purpose != SchemaPurpose.ANSWER ? Value.of(true) : null)
                .put("writeOnly", shape.is(Trait.HIDDEN) ? Value.of(true) : null)
                .build();
        for (Map.Entry<Trait, String> flag : FLAGS.entrySet()) {
            if (shape.is(flag.getKey()) && !secret && !shape.is(Trait.PRESET)) {
                whole = SchemaKeywords.own(whole, flag.getValue(), true);
            } else if (shape.is(Trait.PRESET) && flag.getKey() != Trait.UNIQUE) {
                whole = SchemaKeywords.own(whole, flag.getValue(), shape.is(flag.getKey()));
            }
        }
        if (shape.is(Trait.IGNORES_CASE)) {
            whole = SchemaKeywords.own(whole, "ignoreCase", true);
        }
        if (shape.is(Trait.SEARCHABLE) && !secret) {
            whole = SchemaKeywords.own(whole, "searchable", true);
        }
        return purpose == SchemaPurpose.DOCUMENT ? whole : whole.without(SchemaKeywords.OWN);
    }

    private static boolean isReadOnly(FieldRule rule) {
        return rule.shape().is(Trait.READ_ONLY) || rule.shape().computation() != null;
    }

    private ObjectValue body(TypeValidator body, boolean root, boolean hidden) {
        return switch (body) {
            case ScalarValidator scalar -> scalar.schema();
            case AnyValidator ignored -> ObjectValue.EMPTY;
            case AllOfValidator all -> body(all.whole().body(), root, hidden);
            case AnyOfValidator any ->
                ObjectValue.of(
                        "anyOf",
                        any.alternatives().stream()
                                .map(each -> rule(each, root, hidden))
                                .toList());
            case ArrayValidator array -> {
                ObjectValue schema = array.size()
                        .described(
                                ObjectValue.of("type", "array", "items", rule(array.items(), false, hidden)), "Items");
                yield array.uniqueItems() ? schema.with("uniqueItems", true) : schema;
            }
            case ObjectValidator object -> object(object, root, hidden);
        };
    }

    private ObjectValue object(ObjectValidator object, boolean root, boolean hidden) {
        Map<String, Value> properties = new LinkedHashMap<>();
        List<String> required = new ArrayList<>();
        object.fields().forEach((name, field) -> {
            if (field.shape().is(Trait.HIDDEN) && (purpose == SchemaPurpose.ANSWER || isReadOnly(field))) {
                return;
            }
            ObjectValue schema = rule(field, false, hidden);
            properties.put(name, root && purpose == SchemaPurpose.PATCH ? schema.without("default") : schema);
            if (isRequired(name, field, root)) {
                required.add(name);
            }
        });
        if (root && object.fields().containsKey("id")) {
            ObjectValue tag = ObjectValue.of(
                    "description", "In a list, the item's tag. In a body it is ignored.", "type", "string");
            properties.put(
                    FieldPath.TAG.toString(), purpose == SchemaPurpose.ANSWER ? tag : tag.with("readOnly", true));
        }
        ObjectValue.Builder schema = ObjectValue.builder()
                .put("type", Value.of("object"))
                .put("properties", properties.isEmpty() ? null : new ObjectValue(properties))
                .put("required", required.isEmpty() ? null : Value.from(required));
        ObjectValidator.Entries entries = object.entries();
        if (entries == null) {
            schema.put("additionalProperties", purpose == SchemaPurpose.ANSWER ? null : Value.of(false));
        } else {
            ObjectValue values = rule(entries.values(), false, hidden);
            ObjectValue keys = rule(entries.keys(), false, hidden);
            schema.put("additionalProperties", values.members().isEmpty() ? Value.of(true) : values)
                    .put(
                            "propertyNames",
                            properties.isEmpty() && !keys.equals(ObjectValue.of("type", "string")) ? keys : null);
        }
        // The count is of the stored object's visible fields, which are not always those that were sent.
        boolean countsWhatIsSent = !root
                && object.fields().values().stream()
                        .noneMatch(field -> isFilledIn(field)
                                || isReadOnly(field)
                                || field.shape().is(Trait.HIDDEN));
        return countsWhatIsSent ? object.size().described(schema.build(), "Properties") : schema.build();
    }

    private boolean isRequired(String name, FieldRule field, boolean root) {
        boolean isId = root && name.equals("id");
        if (purpose == SchemaPurpose.ANSWER) {
            return isId;
        }
        boolean stays = (purpose == SchemaPurpose.REPLACE || purpose == SchemaPurpose.PATCH)
                && field.shape().is(Trait.HIDDEN);
        return (isId || field.settings().traits().contains(Trait.REQUIRED))
                && !(isFilledIn(field) || isReadOnly(field) || stays)
                && !(root && (purpose == SchemaPurpose.PATCH || supplied.contains(name)));
    }

    private static boolean isFilledIn(FieldRule field) {
        return field.settings().defaultValue() != null || field.settings().onInit() != null;
    }

    private static ObjectValue orNull(ObjectValue schema) {
        Value type = schema.find("type");
        if (schema.members().isEmpty() || schema.equals(NULL)) {
            return schema;
        }
        if (type instanceof StringValue
                && Stream.of("const", "anyOf", "oneOf", "allOf", "not").noneMatch(schema::has)) {
            ObjectValue nullable = schema.with("type", List.of(type, "null"));
            return schema.has("enum") ? nullable.with("enum", plus(schema.get("enum"), NullValue.NULL)) : nullable;
        }
        if (type == null && schema.has("anyOf")) {
            return schema.get("anyOf").asList().contains(NULL)
                    ? schema
                    : schema.with("anyOf", plus(schema.get("anyOf"), NULL));
        }
        return ObjectValue.builder()
                .put("anyOf", Value.from(List.of(schema.without(SchemaKeywords.OWN), NULL)))
                .put(SchemaKeywords.OWN, schema.find(SchemaKeywords.OWN))
                .build();
    }

    private static List<Value> plus(Value list, Value last) {
        return Stream.concat(list.asList().stream(), Stream.of(last)).distinct().toList();
    }
}
