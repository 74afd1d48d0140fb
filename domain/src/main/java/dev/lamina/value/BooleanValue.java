package dev.lamina.value;

/** Holds true or false. */
public record BooleanValue(boolean value) implements Value {
    @Override
    public Kind kind() {
        return Kind.BOOLEAN;
    }

    @Override
    public String toString() {
        return Boolean.toString(value);
    }
}
