package dev.lamina.value;

/** Represents null, which differs from an absent field. */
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
