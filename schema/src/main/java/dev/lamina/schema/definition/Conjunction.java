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
final class Conjunction {
    /** Lists the types of JSON Schema, with {@code number} split in two so that none overlap. */
    enum Sort {
        STRING,
        INTEGER,
        FRACTION,
        BOOLEAN,
        ARRAY,
        OBJECT,
        NULL;

        static Sort of(Value value) {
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

    /** An {@code anyOf} or a {@code oneOf}. */
    record Choice(Subschema holder, Entry list, boolean exactlyOne) {}

    private static final Map<String, Set<Sort>> TYPES = new TreeMap<>(Map.of(
            "string",
            Set.of(Sort.STRING),
            "integer",
            Set.of(Sort.INTEGER),
            "number",
            Set.of(Sort.INTEGER, Sort.FRACTION),
            "boolean",
            Set.of(Sort.BOOLEAN),
            "array",
            Set.of(Sort.ARRAY),
            "object",
            Set.of(Sort.OBJECT),
            "null",
            Set.of(Sort.NULL)));

    final List<Subschema> parts = new ArrayList<>();
    final List<Choice> choices = new ArrayList<>();
    final Set<Sort> sorts = EnumSet.allOf(Sort.class);
    private final SchemaFiles files;
    private final Predicate<Entry> budget;

    /** @param budget is asked for each schema, and refuses once there have been too many */
    Conjunction(SchemaFiles files, Predicate<Entry> budget) {
        this.files = files;
        this.budget = budget;
    }

    /** Returns the conjunction of the schemas that each part has for one position inside the value. */
    Conjunction inner(Function<Subschema, Optional<Entry>> ofPart) {
        Conjunction inner = new Conjunction(files, budget);
        parts.forEach(part -> ofPart.apply(part).ifPresent(entry -> inner.add(part.at(entry))));
        return inner;
    }

    /** Returns this conjunction with one alternative of its first choice selected. */
    Conjunction choosing(Entry alternative) {
        Conjunction chosen = new Conjunction(files, budget);
        chosen.parts.addAll(parts);
        chosen.choices.addAll(choices.subList(1, choices.size()));
        chosen.sorts.retainAll(sorts);
        chosen.add(choices.getFirst().holder().at(alternative));
        return chosen;
    }

    void add(Subschema schema) {
        Entry entry = schema.entry();
        if (!budget.test(entry)) {
            sorts.clear();
        } else if (entry.content() instanceof Entry.Content.Scalar scalar
                && scalar.value() instanceof BooleanValue flag) {
            sorts.removeIf(any -> !flag.value());
        } else if (!(entry.content() instanceof Entry.Content.Mapping)) {
            entry.expected("a schema");
        } else {
            parts.add(schema);
            schema.reportUnknownKeywords();
            schema.find("type").ifPresent(type -> sorts.retainAll(named(type, schema)));
            schema.find("nullable")
                    .filter(flag -> schema.find("type").isEmpty() && flag.flag().orElse(false))
                    .ifPresent(flag -> flag.report(
                            "\"nullable\" needs a \"type\" beside it; or write anyOf with {type: \"null\"}"));
            values(schema)
                    .forEach(allowed ->
                            sorts.retainAll(allowed.stream().map(Sort::of).toList()));
            schema.find("$ref")
                    .flatMap(reference -> schema.follow(reference, files))
                    .ifPresent(this::add);
            schema.find("allOf").ifPresent(all -> all.list().forEach(part -> add(schema.at(part))));
            schema.find("anyOf").ifPresent(list -> choices.add(new Choice(schema, list, false)));
            schema.find("oneOf").ifPresent(list -> choices.add(new Choice(schema, list, true)));
        }
    }

    private static Set<Sort> named(Entry type, Subschema schema) {
        Set<Sort> named = EnumSet.noneOf(Sort.class);
        (type.content() instanceof Entry.Content.Sequence ? type.list() : List.of(type))
                .forEach(name -> named.addAll(name.choice("type", TYPES).orElse(EnumSet.allOf(Sort.class))));
        if (schema.find("nullable").flatMap(Entry::flag).orElse(false)) {
            named.add(Sort.NULL);
        }
        return named;
    }

    Stream<Entry> all(String keyword) {
        return parts.stream().flatMap(part -> part.find(keyword).stream());
    }

    /** Empty when no {@code enum} or {@code const} lists them. */
    Optional<List<Value>> values() {
        return parts.stream()
                .flatMap(Conjunction::values)
                .reduce((one, other) -> one.stream().filter(other::contains).toList());
    }

    private static Stream<List<Value>> values(Subschema schema) {
        return Stream.concat(
                schema.find("enum").stream()
                        .map(list -> list.list().stream().map(Entry::value).toList()),
                schema.find("const").stream().map(only -> List.of(only.value())));
    }

    Set<String> required() {
        return all("required")
                .flatMap(list -> list.list(Entry::text).stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    Conjunction property(String name) {
        return inner(part -> part.find("properties")
                .map(declared -> declared.map().get(name))
                .or(() -> part.find("additionalProperties")));
    }

    /** Tells whether it is evident that no value satisfies both. */
    boolean excludes(Conjunction other) {
        Set<Sort> shared = sorts.stream().filter(other.sorts::contains).collect(Collectors.toSet());
        return shared.isEmpty()
                || listsOtherValues(other)
                || (shared.equals(Set.of(Sort.OBJECT))
                        && Stream.concat(required().stream(), other.required().stream())
                                .anyMatch(name -> property(name).excludes(other.property(name))));
    }

    private boolean listsOtherValues(Conjunction other) {
        return values().flatMap(own -> other.values().map(theirs -> Collections.disjoint(own, theirs)))
                .orElse(false);
    }
}
