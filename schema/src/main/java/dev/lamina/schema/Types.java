package dev.lamina.schema;

import dev.lamina.error.DefinitionException;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Location;
import dev.lamina.schema.definition.JsonSchemaReader;
import dev.lamina.schema.rule.AllOfValidator;
import dev.lamina.schema.rule.AnyOfValidator;
import dev.lamina.schema.rule.AnyValidator;
import dev.lamina.schema.rule.DefinitionMistakes;
import dev.lamina.schema.rule.FieldRule;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.schema.scalar.IdGenerator;
import dev.lamina.schema.scalar.IpAddresses;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.schema.scalar.TimeParser;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Creates the types that schemas are built from. It is meant for a static import, as in {@code object().field("name",
 * string().required())}.
 */
public final class Types {
    private Types() {}

    public static StringType string() {
        return new StringType();
    }

    /** Describes a 64-bit integer. {@code 2.0} is one. */
    public static NumberType integer() {
        return new NumberType(NumberType.Form.INTEGER);
    }

    public static NumberType number() {
        return new NumberType(NumberType.Form.NUMBER);
    }

    /** Describes an exact decimal number, shown as a string. {@link #boundedDecimal} also takes bounds. */
    public static PlainType decimal() {
        return new PlainType((context, location) -> NumberType.unbounded(NumberType.Form.DECIMAL));
    }

    /** Describes a {@link #decimal} with bounds, as in {@code boundedDecimal().minimum(0).multipleOf(new BigDecimal("0.01"))}. */
    public static NumberType boundedDecimal() {
        return new NumberType(NumberType.Form.DECIMAL);
    }

    public static PlainType bool() {
        return PlainType.scalar(Kind.BOOLEAN, ScalarChecks.only(Kind.BOOLEAN), ObjectValue.of("type", "boolean"));
    }

    /** Accepts only this boolean value. */
    public static PlainType constant(boolean only) {
        return new PlainType((context, location) -> ScalarValidator.of(
                        Kind.BOOLEAN, ScalarChecks.only(Kind.BOOLEAN), ObjectValue.of("type", "boolean"))
                .choices(List.of(Value.of(only)), DefinitionMistakes.to(context, location)));
    }

    /** Accepts only null. */
    public static PlainType nothing() {
        return PlainType.scalar(Kind.NULL, ScalarChecks.only(Kind.NULL), ObjectValue.of("type", "null"));
    }

    /** Any JSON value. */
    public static PlainType any() {
        return new PlainType((context, location) -> new AnyValidator());
    }

    /** Describes an instant: RFC 3339 or RFC 1123 in, RFC 3339 in UTC with milliseconds out. */
    public static PlainType time() {
        return PlainType.scalar(Kind.TIME, TimeParser::parse, ObjectValue.of("type", "string", "format", "date-time"));
    }

    public static UrlType url() {
        return new UrlType();
    }

    /** Describes an IPv4 or IPv6 address, stored in its canonical spelling. */
    public static PlainType ip() {
        return PlainType.scalar(
                Kind.STRING,
                sent -> Value.of(IpAddresses.canonical(ScalarChecks.text(sent))),
                SchemaKeywords.own(
                        ObjectValue.of(
                                "type", "string", "anyOf", List.of(Map.of("format", "ipv4"), Map.of("format", "ipv6"))),
                        "type",
                        "ip"));
    }

    /** Stored as a bcrypt hash, and always hidden. */
    public static PasswordType password() {
        return new PasswordType();
    }

    public static ArrayType array(Type<?> items) {
        return new ArrayType(items);
    }

    /** Describes an object whose keys are data. */
    public static DictType dict(Type<?> values) {
        return new DictType(values);
    }

    /** Describes an object that has only the fields that it declares. */
    public static ObjectType object() {
        return new ObjectType();
    }

    /** Describes the id of an item of the resource at a path, such as {@code users} or {@code users.posts}. */
    public static ReferenceType reference(String resource) {
        return new ReferenceType(resource);
    }

    /** Describes a value of the first of the types that accepts it. */
    public static PlainType anyOf(Type<?>... types) {
        List<Type<?>> alternatives = List.of(types);
        return new PlainType((context, location) -> new AnyOfValidator(
                rules(alternatives, "anyOf", context, location), DefinitionMistakes.to(context, location)));
    }

    /** Describes a value of each of the types. The fields of objects are put together. */
    public static PlainType allOf(Type<?>... types) {
        List<Type<?>> parts = List.of(types);
        return new PlainType((context, location) ->
                new AllOfValidator(rules(parts, "allOf", context, location), DefinitionMistakes.to(context, location)));
    }

    /**
     * Returns the type that a JSON Schema of draft 4 or later describes. Its references must stay within it.
     *
     * @throws DefinitionException naming each keyword that cannot be enforced
     */
    public static Type<?> jsonSchema(ObjectValue schema) {
        return JsonSchemaReader.read(schema);
    }

    public static PlainType custom(CustomType type) {
        Serializer serializer = new Serializer(type);
        return new PlainType((context, location) ->
                ScalarValidator.of(type.kind(), type::validate, type.describe()).serializer(serializer));
    }

    /** Describes a read-only id of 20 characters from {@code 0-9a-v}, in order of creation, with a random tail. */
    public static StringType id() {
        return generated("id", string().pattern("^[0-9a-v]{20}$")).onInit((object, now) -> IdGenerator.compact());
    }

    /** Describes a read-only integer id that counts up from 1. No number is given twice, even by several servers, but some may be skipped. */
    public static NumberType serial() {
        return generated("serial", integer()).with(Trait.SERIAL, true);
    }

    /** Describes a read-only UUID of version 7. */
    public static PlainType uuid() {
        return generated(
                        "uuid",
                        PlainType.scalar(
                                Kind.STRING,
                                sent -> {
                                    if (!Format.UUID.accepts().test(ScalarChecks.text(sent))) {
                                        throw new InvalidValueException("not a valid uuid");
                                    }
                                    return Value.of(sent.asString().toLowerCase(Locale.ROOT));
                                },
                                ObjectValue.of("type", "string", "format", "uuid")))
                .onInit((object, now) -> IdGenerator.uuid());
    }

    /** Describes the read-only time at which the object that holds it was made. */
    public static PlainType created() {
        return generated("created", time()).onInit((object, now) -> now);
    }

    /** Describes the read-only time at which the object that holds it was last written. */
    public static PlainType updated() {
        return created().preset("updated").onUpdate((object, now) -> now);
    }

    private static <T extends Type<T>> T generated(String name, T type) {
        return type.preset(name).readOnly().filterable().sortable().with(Trait.PRESET, true);
    }

    private static List<FieldRule> rules(List<Type<?>> types, String key, SchemaContext context, Location location) {
        if (types.isEmpty()) {
            context.report(location.at(key), "needs at least one schema");
            return List.of(any().rule(context, location));
        }
        return IntStream.range(0, types.size())
                .mapToObj(i -> types.get(i).rule(context, location.at(key, Integer.toString(i))))
                .toList();
    }

    /** A record, so that the alternatives of an anyOf can tell that they show a field in the same way. */
    private record Serializer(CustomType type) implements UnaryOperator<Value> {
        @Override
        public Value apply(Value stored) {
            return type.serialize(stored);
        }
    }
}
