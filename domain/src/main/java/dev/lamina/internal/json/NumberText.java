package dev.lamina.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.value.Numbers;
import dev.lamina.value.Value;

/** Reads the bytes of a JSON number that the scanner has accepted. */
final class NumberText {
    /** Every integer with this many digits fits 64 bits. */
    private static final int INTEGER_DIGITS = 18;

    /** Every decimal with this many digits is the shortest spelling of its nearest double. */
    private static final int DECIMAL_DIGITS = 15;

    /** A number with this many zeros after "0." is spelled with an exponent. */
    private static final int ZEROS_FOR_EXPONENT = 6;

    private NumberText() {}

    /** Tells whether an answer certainly spells the number with the same bytes. */
    static boolean isCanonical(byte[] text, int start, int end) {
        int first = text[start] == '-' ? start + 1 : start;
        int point = skipDigits(text, first, end);
        if (point == end) {
            return end - first <= INTEGER_DIGITS && (first == start || text[first] != '0');
        }
        if (text[point] != '.' || skipDigits(text, point + 1, end) < end || text[end - 1] == '0') {
            return false;
        }
        int zeros = 0;
        while (text[first] == '0' && text[point + 1 + zeros] == '0') {
            zeros++;
        }
        return end - first - 1 <= DECIMAL_DIGITS && zeros < ZEROS_FOR_EXPONENT;
    }

    static Value decode(byte[] text, int start, int end) {
        int first = text[start] == '-' ? start + 1 : start;
        if (end - first > INTEGER_DIGITS || skipDigits(text, first, end) < end) {
            return Numbers.parse(new String(text, start, end - start, UTF_8)).orElseThrow();
        }
        long magnitude = 0;
        for (int at = first; at < end; at++) {
            magnitude = 10 * magnitude + text[at] - '0';
        }
        return Value.of(first == start ? magnitude : -magnitude);
    }

    private static int skipDigits(byte[] text, int from, int end) {
        int at = from;
        while (at < end && text[at] >= '0' && text[at] <= '9') {
            at++;
        }
        return at;
    }
}
