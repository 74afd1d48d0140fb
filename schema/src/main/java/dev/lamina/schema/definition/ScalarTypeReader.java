package dev.lamina.schema.definition;

import dev.lamina.schema.Format;
import dev.lamina.schema.NumberType;
import dev.lamina.schema.PasswordType;
import dev.lamina.schema.ReferenceType;
import dev.lamina.schema.StringType;
import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.schema.UrlType;
import dev.lamina.schema.scalar.DecimalParser;
import dev.lamina.shape.OnDelete;
import dev.lamina.value.NullValue;
import dev.lamina.value.StringValue;
import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the keys of the scalar types. */
final class ScalarTypeReader {
    static final Map<String, Format> FORMATS =
            new TreeMap<>(Stream.of(Format.EMAIL, Format.UUID, Format.DATE, Format.HOSTNAME)
                    .collect(Collectors.toMap(Format::name, format -> format)));

    private static final Map<String, Boolean> IS_SYSTEM = new TreeMap<>(Map.of("caller", false, "system", true));

    private ScalarTypeReader() {}

    static StringType string(MappingReader keys, StringType start) {
        return keys.refine(start)
                .with("minLength", DefinitionNode::count, StringType::minLength)
                .with("maxLength", DefinitionNode::count, StringType::maxLength)
                .with("pattern", DefinitionNode::text, StringType::pattern)
                .with("format", entry -> entry.choice("format", FORMATS), StringType::format)
                .with("enum", ScalarTypeReader::texts, StringType::choices)
                .when("ignoreCase", StringType::ignoreCase)
                .when("searchable", StringType::searchable)
                .done();
    }

    /** @param number reads a bound or a choice */
    static NumberType number(MappingReader keys, NumberType start, Function<DefinitionNode, Optional<Number>> number) {
        return keys.refine(start)
                .with("minimum", number, NumberType::minimum)
                .with("maximum", number, NumberType::maximum)
                .with("exclusiveMinimum", number, NumberType::exclusiveMinimum)
                .with("exclusiveMaximum", number, NumberType::exclusiveMaximum)
                .with("multipleOf", number, NumberType::multipleOf)
                .with("enum", entry -> Optional.of(entry.list(number).toArray(Number[]::new)), NumberType::choices)
                .done();
    }

    /** Reads the digits as they are written, with or without quotes, because a number may have lost some. */
    static Optional<Number> decimal(DefinitionNode entry) {
        return entry.content() instanceof DefinitionNode.Content.Scalar scalar
                        && scalar.text().matches(DecimalParser.SPELLING)
                ? Optional.of(new BigDecimal(scalar.text()))
                : entry.number();
    }

    static UrlType url(MappingReader keys) {
        return keys.refine(Types.url())
                .with("schemes", ScalarTypeReader::texts, UrlType::schemes)
                .when("allowRelative", UrlType::allowRelative)
                .done();
    }

    static PasswordType password(MappingReader keys) {
        return keys.refine(Types.password())
                .with("minLength", DefinitionNode::count, PasswordType::minLength)
                .with("cost", DefinitionNode::count, PasswordType::cost)
                .done();
    }

    static Type<?> reference(MappingReader keys, DefinitionNode entry) {
        if (keys.find("to").isEmpty()) {
            entry.report("a reference needs \"to\": the resource that it refers to");
        }
        Optional<String> target = keys.read("to", DefinitionNode::text);
        ReferenceType reference = keys.refine(Types.reference(target.orElse("")))
                .with("onDelete", found -> found.choice("onDelete", OnDelete.class), ReferenceType::onDelete)
                .with(
                        "onDeleteAs",
                        found -> found.choice("onDeleteAs", IS_SYSTEM),
                        (type, isSystem) -> isSystem ? type.onDeleteAsSystem() : type)
                .with("field", DefinitionNode::text, ReferenceType::field)
                .with("inverse", DefinitionNode::text, ReferenceType::inverse)
                .with("where", DefinitionNode::filter, ReferenceType::where)
                .done();
        return target.isPresent() ? reference : Types.string();
    }

    /** The empty string is a valid choice. Null is not, because {@code nullable} allows null. */
    static Optional<String[]> texts(DefinitionNode list) {
        return Optional.of(list.list(entry -> {
                    if (entry.value() instanceof NullValue) {
                        entry.report("expected text, found null");
                        return Optional.empty();
                    }
                    return entry.value() instanceof StringValue text ? Optional.of(text.value()) : entry.text();
                })
                .toArray(String[]::new));
    }
}
