package dev.lamina.schema.definition;

import dev.lamina.error.DefinitionException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.model.FieldPath;
import dev.lamina.schema.ArrayType;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a JSON Schema, of draft 4 or later, into types. What cannot be enforced is reported. */
public final class JsonSchemaReader {
    /** References and choices multiply the number of schemas, so it is limited. */
    private static final int MAX_SCHEMAS = 20_000;

    private final TypeReader types;
    private final SchemaFiles files;
    private int schemas;

    JsonSchemaReader(TypeReader types, SchemaFiles files) {
        this.types = types;
        this.files = files;
    }

    /** @throws DefinitionException with all mistakes */
    public static Type<?> read(ObjectValue schema) {
        List<Mistake> mistakes = new ArrayList<>();
        DefinitionNode root = DefinitionNode.of(schema, Location.ROOT, mistakes);
        SchemaFiles none = (path, reference) -> {
            reference.report("only a place in this schema can be referred to");
            return Optional.empty();
        };
        Type<?> type = new JsonSchemaReader(new TypeReader(Map.of(), none), none)
                .read(new Subschema(root, root, Path.of("schema"), List.of(root)));
        if (!mistakes.isEmpty()) {
            throw new DefinitionException(mistakes.stream().distinct().toList());
        }
        return type;
    }

    /** @param reference the value of a {@code $ref} in a definition */
    Type<?> follow(DefinitionNode reference) {
        if (reference.value() instanceof StringValue text && text.value().startsWith("#")) {
            reference.report("must name a file; a schema of this definition goes under \"types\"");
            return Types.any();
        }
        return new Subschema(reference, reference, Path.of("definition"), List.of())
                .follow(reference, files)
                .<Type<?>>map(this::read)
                .orElseGet(() -> Types.object().field("id", Types.id()));
    }

    private Type<?> read(Subschema top) {
        SchemaConjunction all = new SchemaConjunction(files, this::countSchema);
        all.add(top);
        // Authors often leave out the type of the root schema.
        if (all.all("properties").findAny().isPresent()
                && all.types.size() == SchemaConjunction.JsonType.values().length) {
            all.types.retainAll(Set.of(SchemaConjunction.JsonType.OBJECT));
        }
        return type(all, 0, true).orElseGet(() -> {
            top.entry().report("no value can satisfy this schema");
            return Types.any();
        });
    }

    private boolean countSchema(DefinitionNode entry) {
        if (++schemas == MAX_SCHEMAS) {
            entry.report(
                    "with its references and alternatives written out, the schema has over " + MAX_SCHEMAS + " parts");
        }
        return schemas < MAX_SCHEMAS;
    }

    /**
     * @param from the parts before it have had their annotations read
     * @return empty when no value can meet it
     */
    private Optional<Type<?>> type(SchemaConjunction all, int from, boolean top) {
        List<Type<?>> alternatives = all.choices.isEmpty() ? sorts(all, top) : choose(all, top);
        if (alternatives.isEmpty()) {
            return Optional.empty();
        }
        Type<?> type =
                alternatives.size() == 1 ? alternatives.getFirst() : Types.anyOf(alternatives.toArray(Type<?>[]::new));
        if (all.choices.isEmpty() && all.types.contains(SchemaConjunction.JsonType.NULL)) {
            type = type.nullable();
        }
        // An annotation beside a reference overrides the one in the referenced schema.
        for (Subschema part : all.parts.subList(from, all.parts.size()).reversed()) {
            type = annotated(type, part).declaredAt(part.entry().location());
        }
        return Optional.of(type);
    }

    private List<Type<?>> choose(SchemaConjunction all, boolean top) {
        SchemaConjunction.Choice choice = all.choices.getFirst();
        List<SchemaConjunction> chosen =
                choice.list().list().stream().map(all::choosing).toList();
        for (int i = 0; choice.exactlyOne() && i < chosen.size(); i++) {
            if (!chosen.subList(0, i).stream().allMatch(chosen.get(i)::excludes)) {
                choice.list()
                        .report(
                                "Lamina can enforce \"oneOf\" only where the alternatives differ in type, or in the const of a required property; use anyOf");
                break;
            }
        }
        List<Type<?>> alternatives = new ArrayList<>();
        chosen.forEach(each -> type(each, all.parts.size(), top).ifPresent(alternatives::add));
        return alternatives;
    }

    private List<Type<?>> sorts(SchemaConjunction all, boolean top) {
        if (all.types.size() == SchemaConjunction.JsonType.values().length
                && all.parts.stream().noneMatch(Subschema::asserts)) {
            return List.of(Types.any());
        }
        if (all.values().orElse(List.of()).stream()
                .anyMatch(value -> value instanceof ListValue || value instanceof ObjectValue)) {
            Stream.concat(all.all("enum"), all.all("const"))
                    .forEach(entry ->
                            entry.report("Lamina cannot enforce \"enum\" or \"const\" with an array or an object"));
        }
        List<Type<?>> found = new ArrayList<>();
        for (SchemaConjunction.JsonType sort : all.types) {
            Optional<Type<?>> type = switch (sort) {
                case STRING -> ScalarSchemaReader.string(all);
                case INTEGER ->
                    all.types.contains(SchemaConjunction.JsonType.FRACTION)
                            ? Optional.empty()
                            : ScalarSchemaReader.number(all, Types.integer());
                case FRACTION -> ScalarSchemaReader.number(all, Types.number());
                case BOOLEAN -> ScalarSchemaReader.bool(all);
                case ARRAY -> Optional.of(array(all));
                case OBJECT -> object(all, top);
                case NULL -> found.isEmpty() ? Optional.of(Types.nothing()) : Optional.empty();
            };
            type.ifPresent(found::add);
        }
        return found;
    }

    private Type<?> annotated(Type<?> plain, Subschema part) {
        Type<?> type = new MappingReader(part.entry().map())
                .<Type<?>>refine(plain)
                .with(
                        "description",
                        entry -> Optional.of(entry.value()),
                        (before, text) ->
                                text instanceof StringValue words ? before.description(words.value()) : before)
                .with("default", entry -> Optional.of(entry.value()), (before, value) -> before.defaultValue(value))
                .when("readOnly", before -> before.readOnly())
                .when("writeOnly", before -> before.hidden())
                .done();
        return part.find(SchemaKeywords.OWN)
                .<Type<?>>map(own -> types.refine(type, own))
                .orElse(type);
    }

    private Type<?> array(SchemaConjunction all) {
        all.all("items")
                .filter(items -> items.content() instanceof DefinitionNode.Content.Sequence)
                .forEach(items -> items.report("Lamina cannot enforce \"items\" with a schema for each position"));
        Optional<Type<?>> items = type(
                all.inner(part ->
                        part.find("items").filter(one -> !(one.content() instanceof DefinitionNode.Content.Sequence))),
                0,
                false);
        ArrayType array = Types.array(items.orElseGet(Types::any))
                .minItems(least(all, "minItems"))
                .maxItems(items.isEmpty() ? 0 : most(all, "maxItems"));
        return all.all("uniqueItems").anyMatch(entry -> entry.flag().orElse(false)) ? array.uniqueItems() : array;
    }

    private Optional<Type<?>> object(SchemaConjunction all, boolean top) {
        Optional<Type<?>> others = type(all.inner(part -> part.find("additionalProperties")), 0, false);
        Set<String> required = all.required();
        Set<String> names = new LinkedHashSet<>();
        all.all("properties").forEach(declared -> names.addAll(declared.map().keySet()));
        names.addAll(required);
        names.removeIf(name -> top && name.equals(FieldPath.TAG.toString()));
        ObjectType object =
                Types.object().minProperties(least(all, "minProperties")).maxProperties(most(all, "maxProperties"));
        for (String name : names) {
            Optional<Type<?>> field = type(all.property(name), 0, false);
            if (field.isPresent()) {
                object =
                        object.field(name, required.contains(name) ? field.get().required() : field.get());
            } else if (required.contains(name)) {
                return Optional.empty();
            } else if (others.isPresent()) {
                all.all("properties")
                        .forEach(entry -> entry.report(
                                "Lamina cannot forbid " + Texts.quote(name) + " unless additionalProperties is false"));
            }
        }
        if (!names.isEmpty()) {
            all.all("propertyNames")
                    .forEach(entry -> entry.report("Lamina cannot enforce \"propertyNames\" beside properties"));
        }
        SchemaConjunction keys = all.inner(part -> part.find("propertyNames"));
        keys.types.retainAll(Set.of(SchemaConjunction.JsonType.STRING));
        Optional<Type<?>> key = type(keys, 0, false);
        return Optional.of(
                others.isEmpty() || key.isEmpty()
                        ? object
                        : Types.allOf(object, Types.dict(others.get()).keys(key.get())));
    }

    static int least(SchemaConjunction all, String keyword) {
        return all.all(keyword).flatMap(entry -> entry.count().stream()).reduce(0, Math::max);
    }

    static int most(SchemaConjunction all, String keyword) {
        return all.all(keyword).flatMap(entry -> entry.count().stream()).reduce(Integer.MAX_VALUE, Math::min);
    }
}
