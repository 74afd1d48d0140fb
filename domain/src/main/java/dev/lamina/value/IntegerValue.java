package dev.lamina.value;

/** Holds a 64-bit integer. */
public record IntegerValue(long value) implements Value {
    @Override
    public Kind kind() {
        return Kind.NUMBER;
    }

    @Override
    public String toString() {
        return Long.toString(value);
    }
}
