package dev.lamina.schema.definition;

import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Location;
import dev.lamina.schema.Format;
import dev.lamina.schema.NumberType;
import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.schema.scalar.IpAddresses;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * Reads the keywords of a JSON Schema for strings, numbers and booleans. Each method returns nothing when no such value
 * can be valid.
 */
final class ScalarSchemaReader {
    /** Formats that say nothing of a string. */
    private static final Set<String> HINTS = Set.of("password", "int32", "int64", "float", "double");

    private ScalarSchemaReader() {}

    static Optional<Type<?>> string(SchemaConjunction all) {
        List<Type<?>> parts = new ArrayList<>();
        int least = JsonSchemaReader.least(all, "minLength");
        int most = JsonSchemaReader.most(all, "maxLength");
        parts.add(Types.string().minLength(least).maxLength(most));
        all.all("pattern")
                .forEach(entry -> entry.text()
                        .ifPresent(pattern ->
                                parts.add(Types.string().pattern(pattern).declaredAt(holder(entry)))));
        all.all("format")
                .forEach(entry -> entry.text()
                        .filter(name -> !HINTS.contains(name))
                        .ifPresent(name -> parts.add(format(name, entry))));
        Optional<List<Value>> choices = listed(all, Kind.STRING);
        choices.ifPresent(values -> parts.add(
                Types.string().choices(values.stream().map(Value::asString).toArray(String[]::new))));
        return both(parts, choices);
    }

    private static Type<?> format(String name, DefinitionNode entry) {
        return switch (name) {
            case "date-time" -> Types.time();
            case "ipv4", "ipv6" ->
                Types.string()
                        .format(new Format(name, text -> text.contains(":") == name.equals("ipv6") && isAddress(text)));
            case "uri", "uri-reference" ->
                Types.string().format(new Format(name, text -> isUri(text, name.equals("uri"))));
            default -> {
                Format format = ScalarTypeReader.FORMATS.get(name);
                if (format == null) {
                    entry.report("Lamina cannot enforce the format " + Texts.quote(name));
                }
                yield format == null ? Types.string() : Types.string().format(format);
            }
        };
    }

    private static boolean isAddress(String text) {
        try {
            return !IpAddresses.canonical(text).isEmpty();
        } catch (InvalidValueException wrong) {
            return false;
        }
    }

    private static boolean isUri(String text, boolean absolute) {
        try {
            return new URI(text).toASCIIString().equals(text) && (new URI(text).isAbsolute() || !absolute);
        } catch (URISyntaxException wrong) {
            return false;
        }
    }

    static Optional<Type<?>> number(SchemaConjunction all, NumberType plain) {
        List<Type<?>> parts = new ArrayList<>(List.of(plain));
        for (Subschema part : all.parts) {
            MappingReader keys = new MappingReader(part.entry().map());
            MappingReader.Chain<NumberType> bounded =
                    keys.refine(plain).with("multipleOf", DefinitionNode::number, NumberType::multipleOf);
            bound(keys, bounded, "minimum", "exclusiveMinimum", NumberType::minimum, NumberType::exclusiveMinimum);
            bound(keys, bounded, "maximum", "exclusiveMaximum", NumberType::maximum, NumberType::exclusiveMaximum);
            parts.add(bounded.done().declaredAt(part.entry().location()));
            keys.find("format")
                    .ifPresent(entry -> entry.text().ifPresent(name -> {
                        if (name.equals("int32")) {
                            parts.add(plain.minimum(Integer.MIN_VALUE).maximum(Integer.MAX_VALUE));
                        } else if (!HINTS.contains(name) && !all.types.contains(SchemaConjunction.JsonType.STRING)) {
                            entry.report("Lamina cannot enforce the format " + Texts.quote(name));
                        }
                    }));
        }
        Optional<List<Value>> choices = listed(all, Kind.NUMBER);
        choices.ifPresent(values -> parts.add(
                Types.number().choices(values.stream().map(Numbers::decimal).toArray(Number[]::new))));
        return both(parts, choices);
    }

    /** In draft 4 the exclusive keyword is a flag on the other. */
    private static void bound(
            MappingReader keys,
            MappingReader.Chain<NumberType> chain,
            String inclusive,
            String exclusive,
            BiFunction<NumberType, Number, NumberType> closed,
            BiFunction<NumberType, Number, NumberType> open) {
        Optional<Value> flag = keys.find(exclusive).map(DefinitionNode::value).filter(BooleanValue.class::isInstance);
        chain.with(
                inclusive, DefinitionNode::number, flag.filter(Value::asBoolean).isPresent() ? open : closed);
        if (flag.isEmpty()) {
            chain.with(exclusive, DefinitionNode::number, open);
        }
    }

    static Optional<Type<?>> bool(SchemaConjunction all) {
        List<Value> allowed = listed(all, Kind.BOOLEAN).orElse(List.of(Value.of(true), Value.of(false)));
        return allowed.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        allowed.size() == 1 ? Types.constant(allowed.getFirst().asBoolean()) : Types.bool());
    }

    private static Optional<List<Value>> listed(SchemaConjunction all, Kind kind) {
        return all.values()
                .map(values -> values.stream()
                        .filter(value -> value.kind() == kind)
                        .distinct()
                        .toList());
    }

    private static Optional<Type<?>> both(List<Type<?>> parts, Optional<List<Value>> choices) {
        return choices.filter(List::isEmpty).isPresent()
                ? Optional.empty()
                : Optional.of(parts.size() == 1 ? parts.getFirst() : Types.allOf(parts.toArray(Type<?>[]::new)));
    }

    private static Location holder(DefinitionNode keyword) {
        List<String> keys = keyword.location().keys();
        return new Location(keys.subList(0, keys.size() - 1));
    }
}
