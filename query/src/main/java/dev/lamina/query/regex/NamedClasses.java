package dev.lamina.query.regex;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Defines the named character classes of RE2. The Perl and POSIX classes are ASCII, and the Unicode classes come from
 * the running JDK.
 */
final class NamedClasses {
    private static final Map<String, String> POSIX = Map.ofEntries(
            Map.entry("alnum", "09AZaz"),
            Map.entry("alpha", "AZaz"),
            Map.entry("ascii", "\0\177"),
            Map.entry("blank", "\t\t  "),
            Map.entry("cntrl", "\0\37\177\177"),
            Map.entry("digit", "09"),
            Map.entry("graph", "!~"),
            Map.entry("lower", "az"),
            Map.entry("print", " ~"),
            Map.entry("punct", "!/:@[`{~"),
            Map.entry("space", "\t\r  "),
            Map.entry("upper", "AZ"),
            Map.entry("word", "09AZaz__"),
            Map.entry("xdigit", "09AFaf"));

    /** The index is the value of {@link Character#getType}. */
    private static final List<String> CATEGORIES = List.of(
            "", "Lu", "Ll", "Lt", "Lm", "Lo", "Mn", "Me", "Mc", "Nd", "Nl", "No", "Zs", "Zl", "Zp", "Cc", "Cf", "",
            "Co", "Cs", "Pd", "Ps", "Pe", "Pc", "Po", "Sm", "Sc", "Sk", "So", "Pi", "Pf");

    private static final Map<String, CodePoints> UNICODE = new ConcurrentHashMap<>();

    private NamedClasses() {}

    /** @param letter one of {@code d}, {@code s} and {@code w} */
    static CodePoints perl(char letter) {
        return CodePoints.pairs(letter == 'd' ? "09" : letter == 's' ? "\t\n\f\r  " : "09AZaz__");
    }

    static Optional<CodePoints> posix(String name) {
        return Optional.ofNullable(POSIX.get(name)).map(CodePoints::pairs);
    }

    static Optional<CodePoints> unicode(String name) {
        if (name.equals("Any")) {
            return Optional.of(CodePoints.ALL);
        }
        if (!name.isEmpty() && CATEGORIES.stream().anyMatch(category -> category.startsWith(name))) {
            return Optional.of(UNICODE.computeIfAbsent(
                    name,
                    key -> CodePoints.where(
                            point -> CATEGORIES.get(Character.getType(point)).startsWith(key))));
        }
        return Stream.of(Character.UnicodeScript.values())
                .filter(script -> script.name().equalsIgnoreCase(name))
                .findFirst()
                .map(script -> UNICODE.computeIfAbsent(
                        script.name(), key -> CodePoints.where(point -> Character.UnicodeScript.of(point) == script)));
    }
}
