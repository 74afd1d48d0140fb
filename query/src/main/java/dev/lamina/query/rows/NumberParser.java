package dev.lamina.query.rows;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses numbers with a decimal point or comma, and with or without thousands separators. */
public final class NumberParser {
    private static final int LONGEST_PLAIN_FRACTION = 400;
    private static final Pattern WITH_POINT = spelling("\\.", "[,' ’]");
    private static final Pattern WITH_COMMA = spelling(",", "[.' ’]");

    private final FileOptions fileOptions;
    private final char delimiter;

    public NumberParser(FileOptions fileOptions, char delimiter) {
        this.fileOptions = fileOptions;
        this.delimiter = delimiter;
    }

    private static Pattern spelling(String decimal, String group) {
        return Pattern.compile("\\+?(-?)([0-9]{0,400}|[1-9][0-9]{0,2}(?:" + group + "[0-9]{3}){1,30})(?:" + decimal
                + "([0-9]{1,400}))?([eE][-+]?[0-9]{1,3})?");
    }

    /**
     * @return the number in JSON syntax; empty when the text is not a number
     * @throws InvalidValueException when the text is ambiguous
     */
    public Optional<String> read(String written, boolean isInteger) {
        boolean pointIsDecimal =
                !isInteger && delimiter == ',' && fileOptions.decimal().orElse('.') == '.';
        if (isPlain(written, pointIsDecimal && written.length() <= LONGEST_PLAIN_FRACTION)) {
            return Optional.of(written);
        }
        String text = written.replace('\u2212', '-');
        if (isInteger && text.matches("[-+0-9.,]+[eE][-+]?[0-9]+")) {
            throw new InvalidValueException(
                    Texts.quote(text) + " may have lost digits to a spreadsheet; save the column as whole numbers");
        }
        char given = fileOptions.decimal().orElse('?');
        Optional<String> point = given == ',' ? Optional.empty() : as(WITH_POINT, text);
        Optional<String> comma =
                given == '.' || (point.isPresent() && delimiter == ',' && text.indexOf(',') < 0 && !isInteger)
                        ? Optional.empty()
                        : as(WITH_COMMA, text);
        if (point.isEmpty() || comma.isEmpty() || point.equals(comma)) {
            return point.or(() -> comma);
        }
        // The number looks like 1.234 or 1,234. A file that uses semicolons as delimiters usually has decimal commas.
        boolean isUsual = delimiter == ';' ? text.contains(",") : text.contains(".");
        if (isUsual && !isInteger) {
            return delimiter == ';' ? comma : point;
        }
        if (isInteger && delimiter == ',' && text.contains(",")) {
            return point;
        }
        throw new InvalidValueException(Texts.quote(text) + " may be " + point.get() + " or " + comma.get() + "; give "
                + fileOptions.hint("decimal", "point") + " or " + fileOptions.hint("decimal", "comma"));
    }

    /** Tells whether the text has only a sign, digits and perhaps a point between two of them, as most numbers do. */
    private static boolean isPlain(String text, boolean allowsPoint) {
        int first = text.startsWith("-") ? 1 : 0;
        int point = allowsPoint ? text.indexOf('.') : -1;
        for (int i = first; i < text.length(); i++) {
            if (i != point && (text.charAt(i) < '0' || text.charAt(i) > '9')) {
                return false;
            }
        }
        return first < text.length() && point != first && point != text.length() - 1;
    }

    private static Optional<String> as(Pattern spelling, String text) {
        Matcher parts = spelling.matcher(text);
        if (!parts.matches() || (parts.group(2).isEmpty() && parts.group(3) == null)) {
            return Optional.empty();
        }
        String whole = parts.group(2).chars().allMatch(Character::isDigit)
                ? parts.group(2)
                : parts.group(2).replaceAll("\\D", "");
        return Optional.of(parts.group(1)
                + (whole.isEmpty() ? "0" : whole)
                + (parts.group(3) == null ? "" : "." + parts.group(3))
                + Objects.requireNonNullElse(parts.group(4), ""));
    }
}
