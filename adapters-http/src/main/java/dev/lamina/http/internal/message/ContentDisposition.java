package dev.lamina.http.internal.message;

import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes the file name in a {@code Content-Disposition} header, as RFC 6266 and RFC 8187 describe it. */
public final class ContentDisposition {
    private static final Pattern PARAMETER =
            Pattern.compile("(?:^|;)\\s*+([\\w*-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;]*+))");
    private static final Pattern EXTENDED = Pattern.compile("(?i)(utf-8|iso-8859-1)'[\\w-]*'(.*)");

    /** Some clients take a backslash for an escape, and some decode percent signs. */
    private static final Pattern NOT_PLAIN = Pattern.compile("[^ -~]|[\"\\\\%]");

    private ContentDisposition() {}

    /** The parameter {@code filename*} wins over {@code filename}, unless it cannot be decoded. */
    public static Optional<String> fileName(String header) {
        Map<String, String> parameters = new HashMap<>();
        PARAMETER
                .matcher(header)
                .results()
                .forEach(found -> parameters.putIfAbsent(
                        found.group(1).toLowerCase(Locale.ROOT),
                        // Any other backslash is that of a Windows path, which old browsers send unescaped.
                        found.group(2) != null
                                ? found.group(2).replaceAll("\\\\([\"\\\\])", "$1")
                                : found.group(3).strip()));
        return Optional.ofNullable(parameters.get("filename*"))
                .flatMap(ContentDisposition::decode)
                .or(() -> Optional.ofNullable(parameters.get("filename")));
    }

    private static Optional<String> decode(String extended) {
        Matcher parts = EXTENDED.matcher(extended);
        try {
            return parts.matches()
                    ? Optional.of(
                            URLDecoder.decode(parts.group(2).replace("+", "%2B"), Charset.forName(parts.group(1))))
                    : Optional.empty();
        } catch (IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    /** A name that is not plain ASCII is sent twice: with replacement characters for old clients, and in full. */
    public static String of(String disposition, Optional<String> fileName) {
        return fileName.map(name -> {
                    String plain = NOT_PLAIN.matcher(name).replaceAll("_");
                    return disposition + "; filename=\"" + plain + '"'
                            + (plain.equals(name) ? "" : "; filename*=UTF-8''" + PercentCoding.encode(name));
                })
                .orElse(disposition);
    }
}
