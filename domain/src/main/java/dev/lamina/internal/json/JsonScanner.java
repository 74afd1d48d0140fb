package dev.lamina.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.value.Numbers;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the values in a stored document in one pass, without decoding them. It accepts only the JSON that our databases
 * write, and only if each string is already spelled as an answer spells it and no key has an escape. A full parser must read any other text.
 */
final class JsonScanner {
    /** The result has this many integers for each value, in the order of the text. */
    static final int STRIDE = 4;

    /** The offset after the opening quote of a member's key. */
    static final int KEY = 0;

    /** The offset of the closing quote of a member's key. */
    static final int KEY_END = 1;

    /** The offset of the value's first byte. */
    static final int START = 2;

    /** For a scalar, the offset after it. For an array or an object, the index of the next value outside it. */
    static final int END = 3;

    private static final int REJECTED = -1;
    private static final int MAX_DEPTH = 128;

    /** A number with fewer characters and no exponent is always within the range of a double. */
    private static final int SHORTEST_DOUBTFUL_NUMBER = 300;

    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ONES = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private final byte[] text;
    private final boolean hasDistinctKeys;
    private int[] values;
    private int size;

    private JsonScanner(byte[] text, boolean hasDistinctKeys) {
        this.text = text;
        this.hasDistinctKeys = hasDistinctKeys;
        this.values = new int[STRIDE * Math.min(4 + text.length / 16, 64)];
    }

    /**
     * Returns the positions of all values, or null if the text is not an object that the scanner accepts.
     *
     * @param hasDistinctKeys whether the caller knows that no key is repeated. Otherwise the keys must be sorted by their bytes, which proves it
     */
    static int @Nullable [] scan(byte[] text, boolean hasDistinctKeys) {
        JsonScanner scanner = new JsonScanner(text, hasDistinctKeys);
        return scanner.peek(0) == '{' && scanner.value(0, 0, 0, 0) == text.length ? scanner.values : null;
    }

    /** Like the methods that it calls, it returns the offset after what it has read, or {@link #REJECTED}. */
    private int value(int start, int key, int keyEnd, int depth) {
        int index = size;
        size += STRIDE;
        if (size > values.length) {
            values = Arrays.copyOf(values, 2 * values.length);
        }
        values[index + KEY] = key;
        values[index + KEY_END] = keyEnd;
        values[index + START] = start;
        int first = peek(start);
        if (first == '{' || first == '[') {
            int end = depth == MAX_DEPTH ? REJECTED : first == '{' ? object(start, depth + 1) : array(start, depth + 1);
            values[index + END] = size;
            return end;
        }
        int end = switch (first) {
            case '"' -> string(start + 1, true);
            case 't' -> word(start, "true");
            case 'f' -> word(start, "false");
            case 'n' -> word(start, "null");
            default -> number(start);
        };
        values[index + END] = end;
        return end;
    }

    private int object(int start, int depth) {
        if (peek(start + 1) == '}') {
            return start + 2;
        }
        int previous = REJECTED;
        int previousEnd = REJECTED;
        for (int at = start + 1; peek(at) == '"'; at = skipSpace(at + 1)) {
            int key = at + 1;
            int keyEnd = string(key, false) - 1;
            if (peek(keyEnd + 1) != ':'
                    || (!hasDistinctKeys
                            && previous != REJECTED
                            && Arrays.compareUnsigned(text, previous, previousEnd, text, key, keyEnd) >= 0)) {
                return REJECTED;
            }
            previous = key;
            previousEnd = keyEnd;
            at = value(skipSpace(keyEnd + 2), key, keyEnd, depth);
            if (peek(at) != ',') {
                return peek(at) == '}' ? at + 1 : REJECTED;
            }
        }
        return REJECTED;
    }

    private int array(int start, int depth) {
        int at = peek(start + 1) == ']' ? start + 1 : value(start + 1, 0, 0, depth);
        while (peek(at) == ',') {
            at = value(skipSpace(at + 1), 0, 0, depth);
        }
        return peek(at) == ']' ? at + 1 : REJECTED;
    }

    /** @param from the offset after the opening quote */
    private int string(int from, boolean allowsEscapes) {
        for (int at = from; at != REJECTED; ) {
            at = skipPlain(at);
            int unit = peek(at);
            if (unit == '"') {
                return at + 1;
            }
            if (unit == '\\') {
                at = allowsEscapes && EncodedDocument.ESCAPE_LETTERS.indexOf(peek(at + 1)) >= 0 ? at + 2 : REJECTED;
            } else {
                at = unit >= ' ' ? at + 1 : unit < 0 ? multibyte(at) : REJECTED;
            }
        }
        return REJECTED;
    }

    /** Skips ASCII that needs no escape, eight bytes at a time. It leaves the last few bytes of the text to the caller. */
    private int skipPlain(int from) {
        int at = from;
        for (; at + Long.BYTES <= text.length; at += Long.BYTES) {
            long eight = (long) EIGHT_BYTES.get(text, at);
            // A subtraction sets the high bit of each byte that is smaller than the subtracted one.
            long special =
                    (eight | (eight - ONES * ' ') | ((eight ^ (ONES * '"')) - ONES) | ((eight ^ (ONES * '\\')) - ONES))
                            & HIGH_BITS;
            if (special != 0) {
                return at + Long.numberOfTrailingZeros(special) / Byte.SIZE;
            }
        }
        return at;
    }

    /** Accepts the well-formed sequences of RFC 3629, section 4. */
    private int multibyte(int start) {
        int lead = text[start] & 0xff;
        int second = peek(start + 1) & 0xff;
        int lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
        int highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
        int end = start + (lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
        boolean isValid = lead >= 0xc2 && lead <= 0xf4 && second >= lowest && second <= highest;
        for (int at = start + 2; at < end; at++) {
            isValid &= (peek(at) & 0xc0) == 0x80;
        }
        return isValid ? end : REJECTED;
    }

    private int number(int start) {
        int at = peek(start) == '-' ? start + 1 : start;
        at = peek(at) == '0' ? at + 1 : digits(at);
        if (peek(at) == '.') {
            at = digits(at + 1);
        }
        boolean hasExponent = peek(at) == 'e' || peek(at) == 'E';
        if (hasExponent) {
            at = digits(peek(at + 1) == '-' || peek(at + 1) == '+' ? at + 2 : at + 1);
        }
        boolean isDoubtful = at != REJECTED && (hasExponent || at - start >= SHORTEST_DOUBTFUL_NUMBER);
        return isDoubtful
                        && Numbers.parse(new String(text, start, at - start, UTF_8))
                                .isEmpty()
                ? REJECTED
                : at;
    }

    private int digits(int start) {
        int at = start;
        while (peek(at) >= '0' && peek(at) <= '9') {
            at++;
        }
        return at == start ? REJECTED : at;
    }

    private int word(int start, String expected) {
        for (int i = 1; i < expected.length(); i++) {
            if (peek(start + i) != expected.charAt(i)) {
                return REJECTED;
            }
        }
        return start + expected.length();
    }

    private int skipSpace(int at) {
        return peek(at) == ' ' ? at + 1 : at;
    }

    /** Returns 0 outside the text, and so also for {@link #REJECTED}. No accepted text has that byte. */
    private int peek(int at) {
        return at >= 0 && at < text.length ? text[at] : 0;
    }
}
