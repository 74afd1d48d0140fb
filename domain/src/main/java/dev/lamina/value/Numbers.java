package dev.lamina.value;

import dev.lamina.Internal;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads and writes decimal numbers. No integer passes through a double. */
@Internal
public final class Numbers {
    private static final int LONGEST_EXACT_TEXT = 100;

    private static final Pattern INTEGER = Pattern.compile("0|-?[1-9][0-9]{0,18}");

    private Numbers() {}

    /** Converts a string that is a plain decimal integer to that integer. Any other value is returned unchanged. */
    public static Value spelled(Value value) {
        return value instanceof StringValue text
                        && INTEGER.matcher(text.value()).matches()
                ? parse(text.value()).orElse(value)
                : value;
    }

    /** Returns the number that the text spells; empty when it is none, or past the range of a double. */
    public static Optional<Value> parse(String text) {
        double rounded;
        try {
            rounded = Double.parseDouble(text);
        } catch (NumberFormatException notANumber) {
            return Optional.empty();
        }
        if (!Double.isFinite(rounded)) {
            return Optional.empty();
        }
        double size = Math.abs(rounded);
        if (size < 0x1p53 || size > 0x1p63) {
            return Optional.of(Value.of(rounded));
        }
        // Between these bounds a double skips integers, so the digits decide.
        BigDecimal exact = text.length() > LONGEST_EXACT_TEXT ? new BigDecimal(rounded) : new BigDecimal(text);
        BigInteger whole = exact.setScale(0, RoundingMode.HALF_EVEN).toBigInteger();
        if (whole.bitLength() < Long.SIZE) {
            return Optional.of(Value.of(whole.longValue()));
        }
        // A number just below the smallest 64-bit integer must not be rounded to it.
        return Optional.of(Value.of(rounded < 0 ? Math.nextDown(rounded) : rounded));
    }

    /** Spells a finite number as JavaScript does: with the fewest digits, and with no exponent from 1e-6 up to 1e21. */
    public static String text(double number) {
        String java = Double.toString(number);
        if (java.indexOf('E') < 0 && !java.endsWith(".0")) {
            return java;
        }
        BigDecimal shortest = new BigDecimal(java).stripTrailingZeros();
        // Java always gives two digits, even where one tells the number from its neighbours.
        BigDecimal oneDigit = shortest.round(new MathContext(1));
        if (oneDigit.doubleValue() == number) {
            shortest = oneDigit;
        }
        int exponent = shortest.precision() - shortest.scale() - 1;
        return exponent >= -6 && exponent < 21
                ? shortest.toPlainString()
                : shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                        + (exponent < 0 ? "e" : "e+")
                        + exponent;
    }

    /** Returns a number as the decimal that it prints as. */
    public static BigDecimal decimal(Value number) {
        return number instanceof IntegerValue integer
                ? BigDecimal.valueOf(integer.value())
                : BigDecimal.valueOf(number.asDouble());
    }
}
