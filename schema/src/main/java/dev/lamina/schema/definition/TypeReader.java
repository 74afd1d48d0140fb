package dev.lamina.schema.definition;

import dev.lamina.error.SpellingHints;
import dev.lamina.schema.ArrayType;
import dev.lamina.schema.DictType;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.StringType;
import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.shape.Trait;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Reads schemas into the same types that Java code builds. */
public final class TypeReader {
    private static final List<String> FORMS = List.of("type", "anyOf", "allOf", "$ref");

    private final Map<String, DefinitionNode> named;
    private final SchemaFiles files;
    private final Map<String, BiFunction<MappingReader, DefinitionNode, Type<?>>> builtIn = new LinkedHashMap<>();
    private final Set<String> expanding = new HashSet<>();

    /** @param named the definition's {@code types}. They are read here, so that those not in use are checked too */
    public TypeReader(Map<String, DefinitionNode> named, SchemaFiles files) {
        this.files = files;
        this.named = named;
        builtIn.put("string", (keys, entry) -> ScalarTypeReader.string(keys, Types.string()));
        builtIn.put("integer", (keys, entry) -> ScalarTypeReader.number(keys, Types.integer(), DefinitionNode::number));
        builtIn.put("number", (keys, entry) -> ScalarTypeReader.number(keys, Types.number(), DefinitionNode::number));
        builtIn.put(
                "decimal",
                (keys, entry) -> ScalarTypeReader.number(keys, Types.boundedDecimal(), ScalarTypeReader::decimal));
        builtIn.put("boolean", (keys, entry) -> Types.bool());
        builtIn.put("null", (keys, entry) -> Types.nothing());
        builtIn.put("any", (keys, entry) -> Types.any());
        builtIn.put("time", (keys, entry) -> Types.time());
        builtIn.put("url", (keys, entry) -> ScalarTypeReader.url(keys));
        builtIn.put("ip", (keys, entry) -> Types.ip());
        builtIn.put("password", (keys, entry) -> ScalarTypeReader.password(keys));
        builtIn.put("array", (keys, entry) -> array(keys));
        builtIn.put("dict", (keys, entry) -> dict(keys));
        builtIn.put("object", (keys, entry) -> object(keys));
        builtIn.put("reference", ScalarTypeReader::reference);
        builtIn.put("id", (keys, entry) -> Types.id());
        builtIn.put("serial", (keys, entry) -> Types.serial());
        builtIn.put("uuid", (keys, entry) -> Types.uuid());
        builtIn.put("created", (keys, entry) -> Types.created());
        builtIn.put("updated", (keys, entry) -> Types.updated());
        named.forEach((name, entry) -> {
            if (builtIn.containsKey(name)) {
                entry.report(Texts.quote(name) + " is the name of a built-in type");
            }
            read(entry);
        });
    }

    /** Reads a type's name or a mapping. After a mistake it returns a placeholder type. */
    public Type<?> read(DefinitionNode entry) {
        return read(entry, "");
    }

    /** Adds the keys of a field to a type. With a type among them, a value must be of both. */
    Type<?> refine(Type<?> type, DefinitionNode own) {
        if (!own.map().containsKey("type")) {
            return common(own.keys(), type, "in " + SchemaKeywords.OWN);
        }
        return Types.allOf(type.isNullable() ? read(own).nullable() : read(own), type);
    }

    /** Reads a mapping from names to schemas. */
    public ObjectType fields(DefinitionNode entry) {
        ObjectType object = Types.object().declaredAt(entry.location());
        for (Map.Entry<String, DefinitionNode> field : entry.map().entrySet()) {
            object = object.field(field.getKey(), read(field.getValue()));
        }
        return object;
    }

    /** @param assumed the type when none is named; empty if one must be */
    private Type<?> read(DefinitionNode entry, String assumed) {
        Set<String> outer = Set.copyOf(expanding);
        Type<?> type = expand(entry)
                .<Type<?>>map(entries -> build(entry, entries, assumed))
                .orElseGet(Types::string);
        expanding.retainAll(outer);
        return type.declaredAt(entry.location());
    }

    /** Returns the keys of a schema, on top of those of the named type that it refines. */
    private Optional<Map<String, DefinitionNode>> expand(DefinitionNode entry) {
        if (entry.content() instanceof DefinitionNode.Content.Sequence) {
            entry.report("expected a type, found a list; an array is written {type: array, items: ...}");
            return Optional.empty();
        }
        Map<String, DefinitionNode> own =
                entry.content() instanceof DefinitionNode.Content.Mapping ? entry.map() : Map.of("type", entry);
        DefinitionNode type = own.get("type");
        String name = type == null ? "" : type.text().orElse("");
        DefinitionNode definition = builtIn.containsKey(name) ? null : named.get(name);
        if (type == null || definition == null) {
            return Optional.of(own);
        }
        if (!expanding.add(name)) {
            type.report("the type " + Texts.quote(name) + " cannot contain itself");
            return Optional.empty();
        }
        return expand(definition).map(base -> {
            Map<String, DefinitionNode> layered = new LinkedHashMap<>(base);
            own.forEach((key, value) -> {
                if (!key.equals("type")) {
                    layered.put(key, value);
                }
            });
            return layered;
        });
    }

    private Type<?> build(DefinitionNode entry, Map<String, DefinitionNode> entries, String assumed) {
        MappingReader keys = new MappingReader(entries);
        List<String> forms =
                FORMS.stream().filter(form -> keys.find(form).isPresent()).toList();
        if (forms.size() > 1) {
            entry.report("give only one of " + String.join(" and ", forms));
            return Types.string();
        }
        if (forms.contains("$ref")) {
            return common(
                    keys,
                    new JsonSchemaReader(this, files).follow(keys.find("$ref").orElseThrow()),
                    "beside $ref");
        }
        if (!forms.isEmpty() && !forms.contains("type")) {
            Type<?>[] parts = keys.find(forms.getFirst()).orElseThrow().list().stream()
                    .map(this::read)
                    .toArray(Type<?>[]::new);
            return common(
                    keys, forms.contains("anyOf") ? Types.anyOf(parts) : Types.allOf(parts), "in " + forms.getFirst());
        }
        String name = keys.read("type", DefinitionNode::text)
                .orElse(!forms.isEmpty() ? "" : entries.containsKey("fields") ? "object" : assumed);
        BiFunction<MappingReader, DefinitionNode, Type<?>> maker = builtIn.get(name);
        if (maker != null) {
            return common(keys, maker.apply(keys, entry), "for the type " + name);
        }
        if (forms.isEmpty()) {
            Optional<String> misspelt = entries.keySet().stream()
                    .filter(key -> !SpellingHints.hint(key, FORMS).isEmpty())
                    .findFirst();
            entry.report(misspelt.map(key -> "unknown key " + Texts.quote(key) + SpellingHints.hint(key, FORMS))
                    .orElse("needs a type, an anyOf or an allOf"));
        } else if (!name.isEmpty()) {
            List<String> known = Stream.concat(builtIn.keySet().stream(), named.keySet().stream())
                    .toList();
            keys.find("type")
                    .orElseThrow()
                    .report("unknown type " + Texts.quote(name) + SpellingHints.hintOrChoices(name, known));
        }
        return Types.string();
    }

    private static Type<?> common(MappingReader keys, Type<?> start, String of) {
        MappingReader.Chain<Type<?>> chain = keys.<Type<?>>refine(start)
                .with("description", DefinitionNode::text, (type, text) -> type.description(text))
                .with("column", DefinitionNode::text, (type, name) -> type.column(name))
                .with("requiredIf", DefinitionNode::filter, (type, filter) -> type.requiredIf(filter))
                .with("dependency", DefinitionNode::filter, (type, filter) -> type.dependency(filter))
                .with("default", entry -> Optional.of(valueOf(entry, start)), (type, value) -> type.defaultValue(value))
                .each("was", DefinitionNode::texts, (type, name) -> type.was(name))
                .with("fill", entry -> Optional.of(valueOf(entry, start)), (type, value) -> type.fill(value))
                .each(
                        "replace",
                        entry -> entry.map().entrySet(),
                        (type, pair) -> type.replace(pair.getKey(), valueOf(pair.getValue(), start)))
                .with("readRoles", ScalarTypeReader::texts, (type, roles) -> type.readRoles(roles))
                .with("writeRoles", ScalarTypeReader::texts, (type, roles) -> type.writeRoles(roles))
                .with("readWhere", DefinitionNode::filter, (type, filter) -> type.readWhere(filter))
                .with("writeWhere", DefinitionNode::filter, (type, filter) -> type.writeWhere(filter))
                .when("nullable", type -> type.nullable())
                .with("index", DefinitionNode::flag, (type, on) -> type.with(Trait.UNINDEXED, !on));
        for (Trait trait : EnumSet.range(Trait.REQUIRED, Trait.UNIQUE)) {
            chain.with(DefinitionNode.spelling(trait), DefinitionNode::flag, (type, on) -> type.with(trait, on));
        }
        keys.finish(of);
        return chain.done();
    }

    private static Value valueOf(DefinitionNode entry, Type<?> type) {
        if (entry.content() instanceof DefinitionNode.Content.Scalar scalar
                && scalar.loose()
                && type instanceof StringType) {
            return Value.of(scalar.text());
        }
        return entry.value();
    }

    private Type<?> array(MappingReader keys) {
        return keys.refine(Types.array(orAny(keys, "items")))
                .with("minItems", DefinitionNode::count, ArrayType::minItems)
                .with("maxItems", DefinitionNode::count, ArrayType::maxItems)
                .when("uniqueItems", ArrayType::uniqueItems)
                .done();
    }

    private Type<?> dict(MappingReader keys) {
        return sized(keys, Types.dict(orAny(keys, "values")))
                .with("keys", entry -> Optional.<Type<?>>of(read(entry, "string")), DictType::keys)
                .done();
    }

    /** An object that declares no fields accepts any fields. */
    private Type<?> object(MappingReader keys) {
        Optional<DefinitionNode> fields = keys.find("fields");
        if (fields.isEmpty()) {
            return sized(keys, Types.dict(Types.any())).done();
        }
        return keys.refine(fields(fields.get()))
                .with("minProperties", DefinitionNode::count, ObjectType::minProperties)
                .with("maxProperties", DefinitionNode::count, ObjectType::maxProperties)
                .done();
    }

    private static MappingReader.Chain<DictType> sized(MappingReader keys, DictType dict) {
        return keys.refine(dict)
                .with("minProperties", DefinitionNode::count, DictType::minProperties)
                .with("maxProperties", DefinitionNode::count, DictType::maxProperties);
    }

    private Type<?> orAny(MappingReader keys, String key) {
        return keys.find(key).<Type<?>>map(this::read).orElseGet(Types::any);
    }
}
