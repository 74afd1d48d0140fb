package dev.lamina.query.rows;

import java.nio.charset.Charset;
import java.util.Optional;

/** Detects which Unicode encoding a file has. */
public final class EncodingDetector {
    private EncodingDetector() {}

    /**
     * By a byte-order mark, or by the zero bytes around a first character that is Latin.
     *
     * @param start the first four bytes, in hexadecimal
     */
    public static Optional<Charset> marked(String start) {
        String name = start.matches("0000(feff|00..)")
                ? "UTF-32BE"
                : start.matches("(fffe|..00)0000")
                        ? "UTF-32LE"
                        : start.matches("(feff|00..).*")
                                ? "UTF-16BE"
                                : start.matches("(fffe|..00).*")
                                        ? "UTF-16LE"
                                        : start.startsWith("efbbbf") ? "UTF-8" : null;
        return Optional.ofNullable(name).map(Charset::forName);
    }
}
