package dev.lamina.schema.definition;

import dev.lamina.value.BooleanValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Collects the JSON Schemas that a value must all satisfy, with each {@code $ref} and {@code allOf} expanded. */
final class SchemaConjunction {
    /** Lists the types of JSON Schema, with {@code number} split in two so that none overlap. */
    enum JsonType {
        STRING,
        INTEGER,
        FRACTION,
        BOOLEAN,
        ARRAY,
        OBJECT,
        NULL;

        static JsonType of(Value value) {
            return switch (value.kind()) {
                case STRING, TIME -> STRING;
                case NUMBER -> value instanceof IntegerValue ? INTEGER : FRACTION;
                case BOOLEAN -> BOOLEAN;
                case LIST -> ARRAY;
                case OBJECT -> OBJECT;
                case NULL -> NULL;
            };
        }
    }

    /** Describes an {@code anyOf} or a {@code oneOf}. */
    record Choice(Subschema holder, DefinitionNode list, boolean exactlyOne) {}

    private static final Map<String, Set<JsonType>> TYPES = new TreeMap<>(Map.of(
            "string",
            Set.of(JsonType.STRING),
            "integer",
            Set.of(JsonType.INTEGER),
            "number",
            Set.of(JsonType.INTEGER, JsonType.FRACTION),
            "boolean",
            Set.of(JsonType.BOOLEAN),
            "array",
            Set.of(JsonType.ARRAY),
            "object",
            Set.of(JsonType.OBJECT),
            "null",
            Set.of(JsonType.NULL)));

    final List<Subschema> parts = new ArrayList<>();
    final List<Choice> choices = new ArrayList<>();
    final Set<JsonType> types = EnumSet.allOf(JsonType.class);
    private final SchemaFiles files;
    private final Predicate<DefinitionNode> budget;

    /** @param budget is asked for each schema, and refuses once there have been too many */
    SchemaConjunction(SchemaFiles files, Predicate<DefinitionNode> budget) {
        this.files = files;
        this.budget = budget;
    }

    /** Returns the conjunction of the schemas that each part has for one position inside the value. */
    SchemaConjunction inner(Function<Subschema, Optional<DefinitionNode>> ofPart) {
        SchemaConjunction inner = new SchemaConjunction(files, budget);
        parts.forEach(part -> ofPart.apply(part).ifPresent(entry -> inner.add(part.at(entry))));
        return inner;
    }

    /** Returns this conjunction with one alternative of its first choice selected. */
    SchemaConjunction choosing(DefinitionNode alternative) {
        SchemaConjunction chosen = new SchemaConjunction(files, budget);
        chosen.parts.addAll(parts);
        chosen.choices.addAll(choices.subList(1, choices.size()));
        chosen.types.retainAll(types);
        chosen.add(choices.getFirst().holder().at(alternative));
        return chosen;
    }

    void add(Subschema schema) {
        DefinitionNode entry = schema.entry();
        if (!budget.test(entry)) {
            types.clear();
        } else if (entry.content() instanceof DefinitionNode.Content.Scalar scalar
                && scalar.value() instanceof BooleanValue flag) {
            types.removeIf(any -> !flag.value());
        } else if (!(entry.content() instanceof DefinitionNode.Content.Mapping)) {
            entry.expected("a schema");
        } else {
            parts.add(schema);
            schema.reportUnknownKeywords();
            schema.find("type").ifPresent(type -> types.retainAll(named(type, schema)));
            schema.find("nullable")
                    .filter(flag -> schema.find("type").isEmpty() && flag.flag().orElse(false))
                    .ifPresent(flag -> flag.report(
                            "\"nullable\" needs a \"type\" beside it; or write anyOf with {type: \"null\"}"));
            values(schema)
                    .forEach(allowed ->
                            types.retainAll(allowed.stream().map(JsonType::of).toList()));
            schema.find("$ref")
                    .flatMap(reference -> schema.follow(reference, files))
                    .ifPresent(this::add);
            schema.find("allOf").ifPresent(all -> all.list().forEach(part -> add(schema.at(part))));
            schema.find("anyOf").ifPresent(list -> choices.add(new Choice(schema, list, false)));
            schema.find("oneOf").ifPresent(list -> choices.add(new Choice(schema, list, true)));
        }
    }

    private static Set<JsonType> named(DefinitionNode type, Subschema schema) {
        Set<JsonType> named = EnumSet.noneOf(JsonType.class);
        (type.content() instanceof DefinitionNode.Content.Sequence ? type.list() : List.of(type))
                .forEach(name -> named.addAll(name.choice("type", TYPES).orElse(EnumSet.allOf(JsonType.class))));
        if (schema.find("nullable").flatMap(DefinitionNode::flag).orElse(false)) {
            named.add(JsonType.NULL);
        }
        return named;
    }

    Stream<DefinitionNode> all(String keyword) {
        return parts.stream().flatMap(part -> part.find(keyword).stream());
    }

    /** Returns the allowed values, or nothing when no {@code enum} or {@code const} lists them. */
    Optional<List<Value>> values() {
        return parts.stream()
                .flatMap(SchemaConjunction::values)
                .reduce((one, other) -> one.stream().filter(other::contains).toList());
    }

    private static Stream<List<Value>> values(Subschema schema) {
        return Stream.concat(
                schema.find("enum").stream()
                        .map(list ->
                                list.list().stream().map(DefinitionNode::value).toList()),
                schema.find("const").stream().map(only -> List.of(only.value())));
    }

    Set<String> required() {
        return all("required")
                .flatMap(list -> list.list(DefinitionNode::text).stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    SchemaConjunction property(String name) {
        return inner(part -> part.find("properties")
                .map(declared -> declared.map().get(name))
                .or(() -> part.find("additionalProperties")));
    }

    /** Tells whether it is evident that no value satisfies both. */
    boolean excludes(SchemaConjunction other) {
        Set<JsonType> shared = types.stream().filter(other.types::contains).collect(Collectors.toSet());
        return shared.isEmpty()
                || listsOtherValues(other)
                || (shared.equals(Set.of(JsonType.OBJECT))
                        && Stream.concat(required().stream(), other.required().stream())
                                .anyMatch(name -> property(name).excludes(other.property(name))));
    }

    private boolean listsOtherValues(SchemaConjunction other) {
        return values().flatMap(own -> other.values().map(theirs -> Collections.disjoint(own, theirs)))
                .orElse(false);
    }
}
