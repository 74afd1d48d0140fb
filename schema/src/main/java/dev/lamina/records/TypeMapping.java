package dev.lamina.records;

import dev.lamina.schema.ArrayType;
import dev.lamina.schema.Format;
import dev.lamina.schema.NumberType;
import dev.lamina.schema.ReferenceType;
import dev.lamina.schema.StringType;
import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.schema.scalar.TimeParser;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.lang.reflect.ParameterizedType;
import java.math.BigDecimal;
import java.net.URI;
import java.time.LocalDate;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Maps one Java type to a field type, and converts its values in both directions. */
record TypeMapping(Type<?> type, Function<Object, Value> write, Function<Value, Object> read) {
    /**
     * @param outer the records that hold it
     * @throws IllegalArgumentException for a type that has no mapping
     */
    static TypeMapping of(java.lang.reflect.Type declared, Field field, List<Class<?>> outer) {
        if (declared instanceof ParameterizedType generic) {
            java.lang.reflect.Type[] arguments = generic.getActualTypeArguments();
            Object raw = generic.getRawType();
            if (raw.equals(List.class) || raw.equals(Set.class)) {
                return collection(of(arguments[0], field, outer), raw.equals(Set.class));
            }
            if (raw.equals(Map.class) && arguments[0].equals(String.class)) {
                return map(of(arguments[1], field, outer));
            }
        } else if (declared instanceof Class<?> plain) {
            requireKeysFit(plain, field);
            TypeMapping mapping = plain.isRecord() && !Value.class.isAssignableFrom(plain)
                    ? record(plain, outer)
                    : scalar(plain, field);
            return field.reference().isEmpty()
                    ? mapping
                    : new TypeMapping(reference(field), mapping.write, mapping.read);
        }
        throw unmapped(declared);
    }

    private static ReferenceType reference(Field field) {
        ReferenceType type = Types.reference(field.reference()).onDelete(field.onDelete());
        type = field.onDeleteAsSystem() ? type.onDeleteAsSystem() : type;
        type = field.inverse().isEmpty() ? type : type.inverse(field.inverse());
        type = field.where().isEmpty() ? type : type.where(field.where());
        return field.targetField().isEmpty() ? type : type.field(field.targetField());
    }

    private static TypeMapping scalar(Class<?> declared, Field field) {
        if (declared.isEnum()) {
            Map<String, Object> constants = new LinkedHashMap<>();
            Stream.of(declared.getEnumConstants())
                    .forEach(constant -> constants.put(((Enum<?>) constant).name(), constant));
            return new TypeMapping(
                    Types.string().choices(constants.keySet().toArray(String[]::new)),
                    Value::from,
                    value -> Optional.ofNullable(constants.get(value.asString()))
                            .orElseThrow(
                                    () -> new IllegalStateException("no constant of " + declared.getSimpleName())));
        }
        return switch (declared.getName()) {
            case "java.lang.String" -> text(string(field), text -> text);
            case "boolean", "java.lang.Boolean" -> new TypeMapping(Types.bool(), Value::from, Value::asBoolean);
            case "int", "java.lang.Integer" ->
                new TypeMapping(
                        Types.integer()
                                .minimum(Math.max(Integer.MIN_VALUE, field.minimum()))
                                .maximum(Math.min(Integer.MAX_VALUE, field.maximum())),
                        Value::from,
                        value -> Math.toIntExact(value.asLong()));
            case "long", "java.lang.Long" ->
                new TypeMapping(bounded(Types.integer(), field), Value::from, Value::asLong);
            case "double", "java.lang.Double" ->
                new TypeMapping(bounded(Types.number(), field), Value::from, Value::asDouble);
            case "java.math.BigDecimal" ->
                new TypeMapping(
                        bounded(Types.boundedDecimal(), field),
                        number -> Value.of(((BigDecimal) number).toPlainString()),
                        value -> new BigDecimal(value.kind() == Kind.NUMBER ? value.toString() : value.asString()));
            case "java.time.Instant" ->
                new TypeMapping(
                        Types.time(),
                        Value::from,
                        value -> TimeParser.parse(value).asInstant());
            case "java.time.LocalDate" -> text(Types.string().format(Format.DATE), LocalDate::parse);
            case "java.util.UUID" -> text(Types.string().format(Format.UUID), UUID::fromString);
            case "java.net.URI" -> text(Types.url(), URI::create);
            case "dev.lamina.value.Value" -> new TypeMapping(Types.any(), Value::from, value -> value);
            default -> throw unmapped(declared);
        };
    }

    /** Refuses an annotation key that does not apply to the type, so that it is not silently ignored. */
    private static void requireKeysFit(Class<?> declared, Field field) {
        if (field.reference().isEmpty()
                && (field.onDeleteAsSystem() || !(field.inverse() + field.where() + field.targetField()).isEmpty())) {
            throw new IllegalArgumentException("inverse, where, targetField and onDeleteAsSystem need a reference");
        }
        boolean isOwn = field.reference().isEmpty()
                && (field.preset() == Field.Preset.NONE || field.preset() == Field.Preset.PASSWORD);
        boolean isNumber = Set.of(
                        int.class, long.class, double.class, Integer.class, Long.class, Double.class, BigDecimal.class)
                .contains(declared);
        if ((Double.isFinite(field.minimum()) || Double.isFinite(field.maximum())) && !(isOwn && isNumber)) {
            throw new IllegalArgumentException(
                    "minimum and maximum are for an int, a long, a double or a BigDecimal; the record's constructor can check others");
        }
        if ((field.minLength() > 0
                        || field.maxLength() < Integer.MAX_VALUE
                        || !field.pattern().isEmpty())
                && !(isOwn && declared.equals(String.class))) {
            throw new IllegalArgumentException(
                    "lengths and a pattern are for a String; the record's constructor can check others");
        }
        if ((field.ignoreCase() || field.searchable())
                && !(field.reference().isEmpty()
                        && field.preset() == Field.Preset.NONE
                        && declared.equals(String.class))) {
            throw new IllegalArgumentException(
                    "ignoreCase and searchable are for a String without a preset or a reference");
        }
    }

    private static StringType string(Field field) {
        StringType string = Types.string().minLength(field.minLength()).maxLength(field.maxLength());
        string = field.ignoreCase() ? string.ignoreCase() : string;
        string = field.searchable() ? string.searchable() : string;
        return field.pattern().isEmpty() ? string : string.pattern(field.pattern());
    }

    private static NumberType bounded(NumberType number, Field field) {
        NumberType above = Double.isFinite(field.minimum()) ? number.minimum(field.minimum()) : number;
        return Double.isFinite(field.maximum()) ? above.maximum(field.maximum()) : above;
    }

    private static TypeMapping text(Type<?> type, Function<String, Object> parse) {
        return new TypeMapping(type, object -> Value.of(object.toString()), value -> parse.apply(value.asString()));
    }

    private static TypeMapping collection(TypeMapping element, boolean distinct) {
        ArrayType array = Types.array(element.type);
        return new TypeMapping(
                distinct ? array.uniqueItems() : array,
                all -> new ListValue(
                        ((Collection<?>) all).stream().map(element::writeOrNull).toList()),
                value -> {
                    List<Object> elements =
                            value.asList().stream().map(element.read).toList();
                    return distinct ? Collections.unmodifiableSet(new LinkedHashSet<>(elements)) : elements;
                });
    }

    private static TypeMapping map(TypeMapping entry) {
        return new TypeMapping(
                Types.dict(entry.type),
                all -> {
                    ObjectValue.Builder members = ObjectValue.builder();
                    ((Map<?, ?>) all)
                            .forEach((key, member) -> members.put(String.valueOf(key), entry.writeOrNull(member)));
                    return members.build();
                },
                value -> {
                    Map<String, Object> members = new LinkedHashMap<>();
                    value.asObject().members().forEach((key, member) -> members.put(key, entry.read.apply(member)));
                    return Collections.unmodifiableMap(members);
                });
    }

    private static <T> TypeMapping record(Class<T> declared, List<Class<?>> outer) {
        Binding<T> binding = new Binding<>(declared, outer);
        return new TypeMapping(
                binding.type(),
                object -> binding.write(declared.cast(object)),
                value -> binding.read(value.asObject()));
    }

    /** Validation then names the place of a null. */
    private Value writeOrNull(@Nullable Object object) {
        return object == null ? NullValue.NULL : write.apply(object);
    }

    private static IllegalArgumentException unmapped(java.lang.reflect.Type declared) {
        return new IllegalArgumentException("there is no field type for " + declared.getTypeName());
    }
}
