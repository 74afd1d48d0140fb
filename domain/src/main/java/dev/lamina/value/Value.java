package dev.lamina.value;

import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Represents an immutable value in a document. Absence is not a value, but a missing member of an {@link ObjectValue}.
 */
public sealed interface Value
        permits NullValue, BooleanValue, IntegerValue, DoubleValue, StringValue, TimeValue, ListValue, ObjectValue {

    Kind kind();

    static BooleanValue of(boolean value) {
        return new BooleanValue(value);
    }

    static IntegerValue of(long value) {
        return new IntegerValue(value);
    }

    /** Returns a finite number. One that is whole and fits 64 bits becomes an integer, so that each number has one form. */
    static Value of(double value) {
        return DoubleValue.isInteger(value) ? new IntegerValue((long) value) : new DoubleValue(value);
    }

    static StringValue of(String value) {
        return new StringValue(value);
    }

    static TimeValue of(Instant value) {
        return new TimeValue(value);
    }

    /**
     * Converts null, a boolean, a number, a string, an enum constant, an instant, or a collection or map of those.
     *
     * @throws IllegalArgumentException for anything else
     */
    static Value from(@Nullable Object plain) {
        return switch (plain) {
            case null -> NullValue.NULL;
            case Value value -> value;
            case Boolean flag -> of(flag.booleanValue());
            case Number number ->
                Numbers.parse(number.toString())
                        .orElseThrow(() -> new IllegalArgumentException("not a finite number: " + number));
            case CharSequence text -> of(text.toString());
            case Enum<?> constant -> of(constant.name());
            case Instant instant -> of(instant);
            case Collection<?> elements ->
                new ListValue(elements.stream().map(Value::from).toList());
            case Map<?, ?> map -> {
                Map<String, Value> members = new LinkedHashMap<>();
                map.forEach((key, member) -> members.put(String.valueOf(key), from(member)));
                yield new ObjectValue(members);
            }
            default ->
                throw new IllegalArgumentException(
                        "no value for a " + plain.getClass().getName());
        };
    }

    /** Returns this value with each instant replaced by its text, as JSON represents it. */
    default Value plain() {
        return switch (this) {
            case TimeValue time -> of(time.text());
            case ListValue list -> list.map(Value::plain);
            case ObjectValue object -> object.map((key, member) -> member.plain());
            case NullValue ignored -> this;
            case BooleanValue ignored -> this;
            case IntegerValue ignored -> this;
            case DoubleValue ignored -> this;
            case StringValue ignored -> this;
        };
    }

    /** @throws IllegalStateException unless this is a boolean */
    default boolean asBoolean() {
        return as(BooleanValue.class).value();
    }

    /** @throws IllegalStateException unless this is an integer */
    default long asLong() {
        return as(IntegerValue.class).value();
    }

    /** @throws IllegalStateException unless this is a number */
    default double asDouble() {
        return this instanceof IntegerValue integer
                ? (double) integer.value()
                : as(DoubleValue.class).value();
    }

    /** @throws IllegalStateException unless this is a string */
    default String asString() {
        return as(StringValue.class).value();
    }

    /** @throws IllegalStateException unless this is an instant */
    default Instant asInstant() {
        return as(TimeValue.class).value();
    }

    /** @throws IllegalStateException unless this is a list */
    default List<Value> asList() {
        return as(ListValue.class).elements();
    }

    /** @throws IllegalStateException unless this is an object */
    default ObjectValue asObject() {
        return as(ObjectValue.class);
    }

    private <T> T as(Class<T> type) {
        if (!type.isInstance(this)) {
            throw new IllegalStateException(
                    "expected " + type.getSimpleName() + ", found " + getClass().getSimpleName());
        }
        return type.cast(this);
    }
}
