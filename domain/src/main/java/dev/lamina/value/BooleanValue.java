package dev.lamina.value;

/** True or false. */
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
