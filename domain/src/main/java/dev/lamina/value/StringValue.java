package dev.lamina.value;

import static java.util.Objects.requireNonNull;

/** Holds a string. */
public record StringValue(String value) implements Value {
    public StringValue {
        requireNonNull(value);
    }

    @Override
    public Kind kind() {
        return Kind.STRING;
    }

    @Override
    public String toString() {
        return Texts.quote(value);
    }
}
