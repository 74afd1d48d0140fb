package dev.lamina.query.json;

import dev.lamina.Internal;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.Value;
import java.math.BigDecimal;

/** Tells which numbers keep all their digits when they are stored. */
@Internal
public final class ExactNumbers {
    private static final int LONGEST = 400;
    /** A double keeps any 15 digits. */
    private static final int LONGEST_SURE = 15;

    private ExactNumbers() {}

    /** A whole number beyond 64 bits never counts as exact, because it would be shown with an exponent or rounded. */
    public static boolean isExact(String number) {
        boolean hasExponent = number.indexOf('e') >= 0 || number.indexOf('E') >= 0;
        if (number.length() <= LONGEST_SURE && !hasExponent) {
            return true;
        }
        Value value = number.length() > LONGEST ? null : Numbers.parse(number).orElse(null);
        if (value == null || !(value instanceof IntegerValue || hasExponent || number.contains("."))) {
            return false;
        }
        try {
            return new BigDecimal(number).compareTo(Numbers.decimal(value)) == 0;
        } catch (NumberFormatException hugeExponent) {
            return false;
        }
    }
}
