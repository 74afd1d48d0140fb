package dev.lamina.query.rows;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Holds the settings that the user gave for reading a file, such as its encoding and its date order.
 *
 * @param dates the order of day, month and year, as {@code dmy} or {@code mdy}
 * @param spelling formats a setting with a value as the user would write it, for messages
 */
public record FileOptions(
        Optional<Charset> encoding,
        Optional<Character> delimiter,
        Optional<Character> decimal,
        Optional<String> dates,
        Optional<ZoneId> zone,
        boolean skipsUnknown,
        BinaryOperator<String> spelling) {
    /**
     * @param settings gives {@code encoding}, {@code delimiter}, {@code decimal}, {@code dates}, {@code zone} and {@code unknown}
     * @throws InvalidValueException for a setting that is wrong
     */
    public static FileOptions of(Function<String, Optional<String>> settings, BinaryOperator<String> spelling) {
        class Reader {
            <T> Optional<T> read(String name, String example, Function<String, @Nullable T> parse) {
                return settings.apply(name).map(text -> {
                    T value;
                    try {
                        value = parse.apply(text);
                    } catch (IllegalArgumentException | DateTimeException unknown) {
                        value = null;
                    }
                    if (value == null) {
                        throw new InvalidValueException(
                                spelling.apply(name, Texts.quote(text)) + " is not known; it takes " + example);
                    }
                    return value;
                });
            }
        }
        Reader reader = new Reader();
        Map<String, Character> marks = Map.of("comma", ',', "semicolon", ';', "tab", '\t', "\\t", '\t', "point", '.');
        Function<String, @Nullable Character> mark = text -> text.length() == 1 && !text.matches("[\\w\"\\r\\n]")
                ? Character.valueOf(text.charAt(0))
                : marks.get(text);
        return new FileOptions(
                reader.read("encoding", "a name such as utf-8 or windows-1250", Charset::forName),
                reader.<Character>read("delimiter", "comma, semicolon, tab or one character", mark),
                reader.<Character>read(
                        "decimal",
                        "point or comma",
                        text -> text.matches("point|comma|[.,]") ? mark.apply(text) : null),
                reader.<String>read("dates", "dmy or mdy", text -> text.matches("dmy|mdy") ? text : null),
                reader.read("zone", "a zone such as UTC, +02:00 or Europe/Berlin", ZoneId::of),
                reader.<Boolean>read(
                                "unknown",
                                "skip or refuse",
                                text -> text.matches("skip|refuse") ? Boolean.valueOf(text.equals("skip")) : null)
                        .orElse(false),
                spelling);
    }

    String hint(String setting, String value) {
        return spelling.apply(setting, value);
    }
}
