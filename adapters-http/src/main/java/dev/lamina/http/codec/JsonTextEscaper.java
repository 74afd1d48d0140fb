package dev.lamina.http.codec;

import java.util.HexFormat;
import java.util.regex.Pattern;

/** Escapes JSON text so that it can be placed in YAML or XML. */
final class JsonTextEscaper {
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\x{2028}\\x{2029}\\x{FEFF}\\x{FFFE}\\x{FFFF}]");

    private JsonTextEscaper() {}

    /** Escapes the characters that JSON allows unescaped, but that YAML or XML forbids or reads as a line break. */
    static String printable(String json) {
        return UNPRINTABLE
                .matcher(json)
                .replaceAll(found ->
                        "\\\\u" + HexFormat.of().toHexDigits(found.group().charAt(0)));
    }
}
