package dev.lamina.http.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/**
 * Percent-encodes and decodes UTF-8 text. Decoding is strict, because a guess would silently change an id or a filter.
 */
public final class PercentCoding {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private PercentCoding() {}

    /** Leaves only the unreserved characters as they are. */
    static String encode(String text) {
        StringBuilder encoded = new StringBuilder(text.length() + 16);
        for (byte octet : text.getBytes(UTF_8)) {
            if (octet > 0 && (Character.isLetterOrDigit(octet) || octet == '-' || octet == '_' || octet == '.')) {
                encoded.append((char) octet);
            } else {
                HEX.toHexDigits(encoded.append('%'), octet);
            }
        }
        return encoded.toString();
    }

    /**
     * @param disguised whether to encode the first character too, so that the id is not mistaken for an alias or an
     *     action. A segment of dots is always encoded
     */
    public static String segment(Value id, boolean disguised) {
        String text = encode(id instanceof StringValue string ? string.value() : id.toString());
        return (disguised || text.equals(".") || text.equals("..")) && !text.startsWith("%") && !text.isEmpty()
                ? "%%%02X".formatted((int) text.charAt(0)) + text.substring(1)
                : text;
    }

    public static String decode(String raw) {
        boolean ascii = true;
        byte[] bytes = new byte[raw.length()];
        int length = 0;
        for (int i = 0; i < raw.length(); i++) {
            char unit = raw.charAt(i);
            if (unit > 0x7f) {
                throw malformed("Characters outside ASCII must be percent-encoded in the URL");
            }
            if (unit != '%') {
                bytes[length++] = (byte) unit;
            } else if (i + 2 < raw.length()
                    && HexFormat.isHexDigit(raw.charAt(i + 1))
                    && HexFormat.isHexDigit(raw.charAt(i + 2))) {
                bytes[length++] = (byte) HexFormat.fromHexDigits(raw, i + 1, i + 3);
                ascii &= bytes[length - 1] >= 0;
                i += 2;
            } else {
                throw malformed("A % in the URL must be written %25");
            }
        }
        try {
            return ascii
                    ? new String(bytes, 0, length, UTF_8)
                    : UTF_8.newDecoder()
                            .decode(ByteBuffer.wrap(bytes, 0, length))
                            .toString();
        } catch (CharacterCodingException wrong) {
            throw malformed("The URL's percent-encoding is not UTF-8");
        }
    }

    private static LaminaException malformed(String why) {
        return new LaminaException(Failure.MALFORMED_REQUEST, why);
    }
}
