package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Converts a value between its stored form and the form that callers see. */
public final class Forms {
    private Forms() {}

    /**
     * Returns the stored form, which has instants exactly where the shape has them and text elsewhere. A store that
     * keeps instants as text uses this to read them back.
     */
    public static Value stored(Shape shape, Value value) {
        return switch (value) {
            case StringValue text when shape.allows(Kind.TIME) -> stored(shape, text.value());
            case TimeValue time when !shape.allows(Kind.TIME) -> time.plain();
            case ListValue list -> list.map(element -> stored(orAny(shape.items()), element));
            case ObjectValue object -> object.map((key, member) -> stored(orAny(shape.member(key)), member));
            default -> value;
        };
    }

    /** Returns the stored form of a text. */
    public static Value stored(Shape shape, String text) {
        Optional<TimeValue> time = shape.allows(Kind.TIME) ? TimeValue.fromText(text) : Optional.empty();
        return time.isPresent() ? time.get() : Value.of(text);
    }

    /**
     * Returns what callers see of a stored value: hidden and undeclared fields left out, computed ones added, custom types
     * serialised. Declared fields keep the definition's order, and other keys go by code point.
     */
    @Internal
    public static Value visible(Shape shape, Value stored) {
        return shown(shape, stored, false);
    }

    /** Returns the visible form of a value, optionally including its hidden fields. */
    @Internal
    public static Value shown(Shape shape, Value stored, boolean withHidden) {
        UnaryOperator<Value> serializer = shape.serializer();
        if (serializer != null && stored.kind() != Kind.NULL && shape.allows(stored.kind())) {
            return serializer.apply(stored);
        }
        if (stored instanceof ListValue list) {
            // If the shape allows no array, this is data from an earlier definition. The shape is then applied to each
            // element, so that hidden fields stay hidden.
            Shape items = Objects.requireNonNullElse(shape.items(), shape);
            return list.map(element -> shown(items, element, withHidden));
        }
        if (!(stored instanceof ObjectValue object)) {
            return stored;
        }
        ObjectValue.Builder shown = ObjectValue.builder();
        forEachShown(shape, object, withHidden, (key, field) -> {
            Value member = member(field, object, key);
            if (member != null) {
                shown.append(key, shown(field, member, withHidden));
            }
        });
        return shown.build();
    }

    /** Gives the fields that callers may see of an object, in the order that they see them. Some may be absent from it. */
    @Internal
    public static void forEachVisible(Shape shape, ObjectValue object, BiConsumer<String, Shape> action) {
        forEachShown(shape, object, false, action);
    }

    private static void forEachShown(
            Shape shape, ObjectValue object, boolean withHidden, BiConsumer<String, Shape> action) {
        shape.fields().forEach((name, field) -> {
            if (withHidden || !field.is(Trait.HIDDEN)) {
                action.accept(name, field);
            }
        });
        if (shape.values() != null) {
            for (String key : object.sortedKeys()) {
                Shape entry = shape.member(key);
                if (entry != null && !shape.fields().containsKey(key)) {
                    action.accept(key, entry);
                }
            }
        }
    }

    /** Returns the names of the declared fields that callers may see. */
    @Internal
    public static List<String> visibleFields(Shape shape) {
        List<String> names = new ArrayList<>();
        forEachVisible(shape, ObjectValue.EMPTY, (name, field) -> names.add(name));
        return names;
    }

    /** Returns a field's value, stored or computed; null when it is absent. */
    @Internal
    public static @Nullable Value member(Shape field, ObjectValue holder, String key) {
        Function<ObjectValue, @Nullable Value> computation = field.computation();
        return computation == null ? holder.find(key) : computation.apply(holder);
    }

    /** Returns the shape that a filter's path reaches. Where the path meets an array, it goes on with the array's elements. */
    @Internal
    public static Shape elementAt(Shape root, List<String> keys) {
        Shape shape = root;
        for (String key : keys) {
            shape = orAny(shape.member(key));
            shape = shape.isOnly(Kind.LIST) ? orAny(shape.items()) : shape;
        }
        return shape;
    }

    /** A place that the schema does not describe may hold anything. */
    public static Shape orAny(@Nullable Shape shape) {
        return shape == null ? Shape.ANY : shape;
    }
}
