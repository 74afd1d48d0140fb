package dev.lamina.internal.aggregate;

import dev.lamina.error.InvalidValueException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Represents one entry of {@code by} or {@code values}, such as {@code status} or {@code revenue:sum(cents)}.
 *
 * @param name its name in a row
 * @param argument a dotted path, or {@code count}
 */
record Term(String name, Optional<String> function, String argument) {
    private static final Pattern SYNTAX = Pattern.compile("(?:([^:()]*):)?(?:([^:()]+)\\(([^()]*)\\)|([^()]+))");
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}_-]*");

    /** @throws InvalidValueException unless the text is one entry */
    static Term parse(String text) {
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            throw new InvalidValueException(
                    "expected an entry such as status, month:month(placed) or total:sum(cents)");
        }
        Optional<String> name = Optional.ofNullable(parts.group(1)).map(String::strip);
        if (name.isPresent() && !NAME.matcher(name.get()).matches()) {
            throw new InvalidValueException(
                    "a name starts with a letter or a digit, and may also have \"_\" and \"-\"");
        }
        Optional<String> function = Optional.ofNullable(parts.group(2)).map(String::strip);
        String argument = parts.group(function.isPresent() ? 3 : 4).strip();
        return new Term(
                name.orElse(
                        function.map(called -> called + "(" + argument + ")").orElse(argument)),
                function,
                argument);
    }
}
