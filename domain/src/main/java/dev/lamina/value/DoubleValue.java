package dev.lamina.value;

/** Holds a finite number that is not a 64-bit integer. {@link Value#of(double)} accepts any finite number. */
public record DoubleValue(double value) implements Value {
    public DoubleValue {
        if (!Double.isFinite(value) || isInteger(value)) {
            throw new IllegalArgumentException(value + " is an integer, or not finite");
        }
    }

    static boolean isInteger(double value) {
        return value == Math.rint(value) && value >= -0x1p63 && value < 0x1p63;
    }

    @Override
    public Kind kind() {
        return Kind.NUMBER;
    }

    @Override
    public String toString() {
        return Numbers.text(value);
    }
}
