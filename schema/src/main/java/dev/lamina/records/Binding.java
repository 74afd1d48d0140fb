package dev.lamina.records;

import dev.lamina.Endpoint;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Types;
import dev.lamina.value.ObjectValue;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Derives a schema from a record class, and converts between its instances and documents. It is immutable and
 * thread-safe. A component is required unless it is an {@code Optional} or {@code @Nullable}, and {@link Field} sets
 * everything else.
 */
public final class Binding<T> {
    private final Class<T> declared;
    private final List<RecordField> components;
    private final Constructor<T> constructor;

    Binding(Class<T> declared, List<Class<?>> outer) {
        if (outer.contains(declared)) {
            throw new IllegalArgumentException(declared.getSimpleName() + " cannot contain itself");
        }
        List<Class<?>> holders = new ArrayList<>(outer);
        holders.add(declared);
        this.declared = declared;
        this.components = Stream.of(declared.getRecordComponents())
                .map(component -> new RecordField(component, holders))
                .toList();
        try {
            this.constructor = declared.getDeclaredConstructor(Stream.of(declared.getRecordComponents())
                    .map(RecordComponent::getType)
                    .toArray(Class<?>[]::new));
        } catch (NoSuchMethodException impossible) {
            throw new IllegalStateException(impossible);
        }
        constructor.setAccessible(true);
    }

    /** @throws IllegalArgumentException naming a component whose type has no field type */
    public static <T extends Record> Binding<T> of(Class<T> declared) {
        return new Binding<>(declared, List.of());
    }

    /**
     * Returns the schema. It also refuses whatever the record's constructor refuses with an IllegalArgumentException.
     */
    public ObjectType type() {
        ObjectType object = Types.object();
        for (RecordField component : components) {
            object = object.field(component.name(), component.type());
        }
        boolean hasSerialId = components.stream().anyMatch(RecordField::isSerial);
        return object.check((document, issues) -> {
            try {
                // A serial id is given only after validation, so the constructor is tried with the first one.
                read(hasSerialId && !document.has("id") ? document.with("id", 1) : document);
            } catch (IllegalArgumentException refused) {
                issues.add("", String.valueOf(refused.getMessage()));
            }
        });
    }

    public Resource resource(String name) {
        return Resource.of(name, type());
    }

    /** Returns the endpoint, reading and writing these records. */
    public TypedResource<T> on(Endpoint endpoint) {
        return new TypedEndpoint<>(endpoint, this);
    }

    /** Leaves out what is null, empty or read-only. */
    public ObjectValue write(T value) {
        ObjectValue.Builder document = ObjectValue.builder();
        components.forEach(component -> document.put(component.name(), component.write(declared.cast(value))));
        return document.build();
    }

    /**
     * Builds a record from a document, and ignores members that the record lacks.
     *
     * @throws IllegalStateException naming a component that the document does not fit
     */
    public T read(ObjectValue document) {
        try {
            return constructor.newInstance(components.stream()
                    .<@Nullable Object>map(component -> component.read(document))
                    .toArray());
        } catch (InvocationTargetException refused) {
            throw refused.getCause() instanceof RuntimeException own
                    ? own
                    : new IllegalStateException(refused.getCause());
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
