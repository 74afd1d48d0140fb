package dev.lamina.internal.text;

import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/**
 * Gives decimals and texts that ignore case a key. Two values are equal if their keys are, and they sort as their keys do by
 * code point. Keys are part of the stored layout.
 */
public final class ComparisonKeys {
    /** An index entry has a limited size, so a longer key is cut here and ends in a digest. */
    private static final int LONGEST_TEXT_KEY = 120;

    /** This sorts before every character of a text, so that a text comes before those that continue it. */
    private static final char SEPARATOR = '\u0001';

    private static final int MOST_DIGITS = 999;
    private static final Pattern DECIMAL = Pattern.compile("-?[0-9]{1,400}(\\.[0-9]{1,400})?");

    private ComparisonKeys() {}

    /** Returns the key of a scalar in a field. A value that compares as it is written is its own key. */
    public static Value of(Shape field, Value value) {
        if (!(value instanceof StringValue text)) {
            return value;
        }
        return field.is(Trait.DECIMAL)
                ? Value.of(ofDecimal(text.value()))
                : field.is(Trait.IGNORES_CASE) ? Value.of(ofText(text.value())) : value;
    }

    /** The letters decide the order, and accents only break ties. */
    static String ofText(String text) {
        String folded = TextFolding.withoutCase(text);
        String letters = TextFolding.withoutCaseAndAccents(folded);
        String key = letters.equals(folded) ? letters : letters + SEPARATOR + folded;
        return key.codePointCount(0, key.length()) <= LONGEST_TEXT_KEY
                ? key
                : key.substring(0, key.offsetByCodePoints(0, LONGEST_TEXT_KEY)) + Texts.digest(folded);
    }

    /** The key has the sign, the number of digits before the point, and the digits. Below zero, both are subtracted from nines. */
    static String ofDecimal(String text) {
        if (!isDecimal(text)) {
            return "x" + ofText(text) + SEPARATOR + Texts.digest(text);
        }
        BigDecimal number = new BigDecimal(text).stripTrailingZeros();
        String plain = number.abs().toPlainString();
        int whole = plain.contains(".") ? plain.indexOf('.') : plain.length();
        String digits = Integer.toString(MOST_DIGITS + 1 + whole).substring(1) + plain.replace(".", "");
        if (number.signum() >= 0) {
            return "p" + digits;
        }
        StringBuilder key = new StringBuilder("n");
        digits.chars().forEach(digit -> key.append((char) ('9' - digit + '0')));
        // The last character puts -1.5 after -1.55.
        return key.append('~').toString();
    }

    /** Tells whether a text spells a decimal. An earlier definition may have stored another in a decimal field. */
    public static boolean isDecimal(String text) {
        return DECIMAL.matcher(text).matches();
    }
}
