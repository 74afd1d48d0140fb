package dev.lamina.value;

/** Null, which differs from absent. */
public record NullValue() implements Value {
    public static final Value NULL = new NullValue();

    @Override
    public Kind kind() {
        return Kind.NULL;
    }

    @Override
    public String toString() {
        return "null";
    }
}
