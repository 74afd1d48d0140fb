package dev.lamina.query.rows;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.Texts;
import dev.lamina.value.TimeValue;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses dates and times in the forms that spreadsheets write. Text that it does not recognise is returned unchanged,
 * for validation to check.
 */
public final class DateParser {
    private static final String MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec";
    private static final Pattern ISO_DAY = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
    private static final Pattern WHOLE = Pattern.compile(
            "(?<a>\\d{1,4}|[a-z]{3,9})(?<mark>[-/. ]) ?(?<b>\\d{1,2}|[a-z]{3,9})(?:[-/. ]|, |\\. )(?<c>\\d{1,4})"
                    + "(?:(?:t|,? )(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)? ?(?<half>[ap]m)? ?(?<zone>z|utc|gmt|[-+]\\d\\d(?::?\\d\\d)?)?)?",
            Pattern.CASE_INSENSITIVE);

    private final FileOptions fileOptions;

    public DateParser(FileOptions fileOptions) {
        this.fileOptions = fileOptions;
    }

    /** Parses a date, to which a spreadsheet may have added the time 00:00. */
    public String day(String text) {
        if (ISO_DAY.matcher(text).matches()) {
            return text;
        }
        Matcher parts = WHOLE.matcher(text);
        try {
            return parts.matches() && clock(parts).equals(LocalTime.MIDNIGHT) && parts.group("zone") == null
                    ? date(parts).toString()
                    : text;
        } catch (DateTimeException | NumberFormatException noSuchDay) {
            return text;
        }
    }

    public String time(String text) {
        Matcher parts = TimeValue.fromText(text).isPresent() ? null : WHOLE.matcher(text);
        if (parts == null || !parts.matches()) {
            return text;
        }
        try {
            LocalDateTime local = date(parts).atTime(clock(parts));
            String own = parts.group("zone");
            ZoneId zone = own != null
                    ? ZoneId.of(own.toUpperCase(Locale.ROOT))
                    : fileOptions
                            .zone()
                            .orElseThrow(() -> new InvalidValueException(Texts.quote(text)
                                    + " has no zone; give one, as in " + fileOptions.hint("zone", "UTC")));
            List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
            if (offsets.size() != 1) {
                throw new InvalidValueException(Texts.quote(text) + (offsets.isEmpty() ? " never came" : " came twice")
                        + " in " + zone + ", where the clocks were changed; write its offset");
            }
            return local.toInstant(offsets.getFirst()).toString();
        } catch (DateTimeException | NumberFormatException noSuchTime) {
            return text;
        }
    }

    private LocalDate date(Matcher parts) {
        String a = parts.group("a");
        String b = parts.group("b");
        String c = parts.group("c");
        if (a.length() == 4 && !isWord(a)) {
            return LocalDate.of(Integer.parseInt(a), number(b), Integer.parseInt(c));
        }
        if (c.length() != 4) {
            throw new InvalidValueException(Texts.quote(parts.group()) + " needs a year of four digits");
        }
        int first = number(a);
        int second = number(b);
        String order = isWord(a)
                ? "mdy"
                : isWord(b)
                        ? "dmy"
                        : fileOptions
                                .dates()
                                .orElse(
                                        first > 12
                                                        || first == second
                                                        || parts.group("mark").equals(".")
                                                ? "dmy"
                                                : second > 12 ? "mdy" : "");
        if (order.isEmpty()) {
            throw new InvalidValueException(Texts.quote(parts.group()) + " may have the day or the month first; give "
                    + fileOptions.hint("dates", "dmy") + " or " + fileOptions.hint("dates", "mdy"));
        }
        return LocalDate.of(
                Integer.parseInt(c), order.equals("dmy") ? second : first, order.equals("dmy") ? first : second);
    }

    private static boolean isWord(String part) {
        return Character.isLetter(part.charAt(0));
    }

    /** Parses digits or the English name of a month. */
    private static int number(String part) {
        return isWord(part)
                ? Math.floorDiv(MONTHS.indexOf(part.substring(0, 3).toLowerCase(Locale.ROOT)), 4) + 1
                : Integer.parseInt(part);
    }

    private static LocalTime clock(Matcher parts) {
        ToIntFunction<String> of = name -> Integer.parseInt(Objects.requireNonNullElse(parts.group(name), "0"));
        String half = parts.group("half");
        int hour = half == null
                ? of.applyAsInt("hour")
                : of.applyAsInt("hour") % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0);
        return LocalTime.of(
                hour,
                of.applyAsInt("minute"),
                of.applyAsInt("second"),
                Integer.parseInt(
                        (Objects.requireNonNullElse(parts.group("fraction"), "") + "000000000").substring(0, 9)));
    }
}
