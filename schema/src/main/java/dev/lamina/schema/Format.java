package dev.lamina.schema;

import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Defines a named check of a string, for {@link StringType#format}. */
public record Format(String name, Predicate<String> accepts) {
    public static final Format HOSTNAME = new Format("hostname", Format::isHostname);
    public static final Format EMAIL = new Format("email", Format::isEmail);
    public static final Format UUID =
            new Format("uuid", text -> text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"));
    public static final Format DATE = new Format("date", Format::isDate);

    private static boolean isHostname(String text) {
        return text.length() <= 253
                && Stream.of(text.split("\\.", -1))
                        .allMatch(label -> label.matches("\\p{Alnum}([\\p{Alnum}-]{0,61}\\p{Alnum})?"));
    }

    /** Accepts the dot-atom form of RFC 5322, within the lengths of RFC 5321. */
    private static boolean isEmail(String text) {
        int at = text.lastIndexOf('@');
        return at > 0
                && at <= 64
                && text.length() <= 254
                && Stream.of(text.substring(0, at).split("\\.", -1))
                        .allMatch(atom -> atom.matches("[\\p{Alnum}!#$%&'*+/=?^_`{|}~-]+"))
                && isHostname(text.substring(at + 1));
    }

    private static boolean isDate(String text) {
        try {
            return text.length() == 10 && LocalDate.parse(text).getYear() >= 0;
        } catch (DateTimeParseException notADate) {
            return false;
        }
    }
}
