package dev.lamina.query.rows;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Holds the settings that the user gave for reading a file, such as its encoding and its date order.
 *
 * @param dates the order of day, month and year, as {@code dmy} or {@code mdy}
 * @param headerLine the line of the header, counted from 1
 * @param nulls the marks that stand for a missing value
 * @param isVerbatim whether cells keep their spaces, line ends and apostrophes
 * @param keepsTotal whether a closing total is a row like any other
 * @param spelling formats a setting with a value as the user would write it, for messages
 */
public record FileOptions(
        Optional<Charset> encoding,
        Optional<Character> delimiter,
        Optional<Character> decimal,
        Optional<String> dates,
        Optional<ZoneId> zone,
        boolean skipsUnknown,
        Optional<Integer> headerLine,
        ColumnMap columns,
        Set<String> nulls,
        boolean isVerbatim,
        boolean keepsTotal,
        BinaryOperator<String> spelling) {
    /**
     * @param settings gives the values of a setting, which is named as its flag of an import is
     * @throws InvalidValueException for a setting that is wrong
     */
    public static FileOptions of(Function<String, List<String>> settings, BinaryOperator<String> spelling) {
        class Reader {
            <T> Optional<T> read(String name, String example, Function<String, @Nullable T> parse) {
                return settings.apply(name).stream().findFirst().map(text -> {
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

            boolean isOn(String name) {
                return this.<Boolean>read(
                                name,
                                "true or false",
                                text -> text.matches("true|false") ? Boolean.valueOf(text) : null)
                        .orElse(false);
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
                reader.<Integer>read(
                        "header",
                        "the number of a line",
                        text -> text.matches("[1-9][0-9]{0,5}") ? Integer.valueOf(text) : null),
                ColumnMap.parse(settings.apply("map"), spelling),
                Set.copyOf(settings.apply("null")),
                reader.isOn("verbatim"),
                reader.isOn("keep-total"),
                spelling);
    }

    public FileOptions withColumns(ColumnMap map) {
        return new FileOptions(
                encoding,
                delimiter,
                decimal,
                dates,
                zone,
                skipsUnknown,
                headerLine,
                map,
                nulls,
                isVerbatim,
                keepsTotal,
                spelling);
    }

    public FileOptions withHeader(CsvTable.Header header) {
        return new FileOptions(
                encoding,
                Optional.of(header.delimiter()),
                decimal,
                dates,
                zone,
                skipsUnknown,
                Optional.of(Math.toIntExact(header.line())),
                columns,
                nulls,
                isVerbatim,
                keepsTotal,
                spelling);
    }

    public boolean isNull(String cell) {
        return !nulls.isEmpty() && nulls.contains(cell);
    }

    /** Returns the text that a cell stands for in a string field. */
    public String text(String cell) {
        return isVerbatim ? cell : CellText.unguarded(cell);
    }

    /** Formats the setting with which the user mapped a column. */
    public String mapFlag(String column) {
        return hint("map", Texts.quote(column + "=" + columns.byName().getOrDefault(column, "")));
    }

    /** Formats a setting as the user would write it. */
    public String hint(String setting, String value) {
        return spelling.apply(setting, value);
    }
}
