package dev.lamina.records;

import static java.util.Objects.requireNonNull;

import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.shape.Trait;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Maps one component of a record to a field. */
final class RecordField {
    /** Supplies a default annotation for a component that has none. */
    private record Plain(@Field String any) {}

    private final RecordComponent declared;
    private final Field field;
    private final TypeMapping mapping;
    private final boolean optional;

    RecordField(RecordComponent declared, List<Class<?>> outer) {
        this.declared = declared;
        this.field = requireNonNull((declared.isAnnotationPresent(Field.class)
                        ? declared
                        : Plain.class.getRecordComponents()[0])
                .getAnnotation(Field.class));
        this.optional = declared.getType().equals(Optional.class);
        try {
            this.mapping = TypeMapping.of(
                    optional && declared.getGenericType() instanceof ParameterizedType generic
                            ? generic.getActualTypeArguments()[0]
                            : declared.getGenericType(),
                    field,
                    outer);
            if (declared.getType().isPrimitive()
                    && (field.hidden() || !field.readWhere().isEmpty())) {
                throw new IllegalArgumentException("a hidden field reads as null, so it cannot be a primitive");
            }
        } catch (IllegalArgumentException unfit) {
            throw new IllegalArgumentException(this + ": " + unfit.getMessage(), unfit);
        }
        declared.getAccessor().setAccessible(true);
    }

    String name() {
        return declared.getName();
    }

    boolean isSerial() {
        return field.preset() == Field.Preset.SERIAL;
    }

    Type<?> type() {
        Type<?> type = switch (field.preset()) {
            case NONE ->
                field.readOnly() && declared.getType().isPrimitive()
                        ? mapping.type()
                                .defaultValue(declared.getType().equals(boolean.class) ? Value.of(false) : Value.of(0))
                        : mapping.type();
            case ID -> Types.id();
            case SERIAL -> Types.serial();
            case UUID -> Types.uuid();
            case CREATED -> Types.created();
            case UPDATED -> Types.updated();
            case PASSWORD -> Types.allOf(Types.password(), mapping.type());
        };
        Map<Trait, Boolean> traits = Map.of(
                Trait.REQUIRED, !mayBeAbsent() && isSent(),
                Trait.READ_ONLY, field.readOnly(),
                Trait.HIDDEN, field.hidden(),
                Trait.FILTERABLE, field.filterable(),
                Trait.SORTABLE, field.sortable(),
                Trait.UNIQUE, field.unique());
        for (Map.Entry<Trait, Boolean> trait : traits.entrySet()) {
            type = trait.getValue() ? type.with(trait.getKey(), true) : type;
        }
        type = field.readWhere().isEmpty() ? type : type.readWhere(field.readWhere());
        type = field.writeWhere().isEmpty() ? type : type.writeWhere(field.writeWhere());
        return field.description().isEmpty() ? type : type.description(field.description());
    }

    private boolean mayBeAbsent() {
        return optional
                || Stream.of(
                                declared.getAnnotatedType().getAnnotations(),
                                declared.getAccessor().getAnnotations())
                        .flatMap(Stream::of)
                        .anyMatch(annotation ->
                                annotation.annotationType().getSimpleName().equals("Nullable"));
    }

    private boolean isSent() {
        return !field.readOnly() && (field.preset() == Field.Preset.NONE || field.preset() == Field.Preset.PASSWORD);
    }

    /** Returns the field's value, or null if it is absent. */
    @Nullable
    Value write(Object holder) {
        Object value;
        try {
            value = isSent() ? declared.getAccessor().invoke(holder) : null;
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException("cannot read " + this, failure);
        }
        value = value instanceof Optional<?> maybe ? maybe.orElse(null) : value;
        return value == null ? null : mapping.write().apply(value);
    }

    @Nullable
    Object read(ObjectValue holder) {
        Value value = holder.find(name());
        if (value == null || (value instanceof NullValue && !declared.getType().equals(Value.class))) {
            if (declared.getType().isPrimitive()) {
                throw new IllegalStateException(this + " is a primitive, and the document has no value for it");
            }
            return optional ? Optional.empty() : null;
        }
        try {
            Object read = mapping.read().apply(value);
            return optional ? Optional.of(read) : read;
        } catch (RuntimeException unfit) {
            throw new IllegalStateException("the document's value does not fit " + this, unfit);
        }
    }

    @Override
    public String toString() {
        return declared.getDeclaringRecord().getSimpleName() + "." + name();
    }
}
