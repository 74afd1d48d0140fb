package dev.lamina.query.infer;

import dev.lamina.error.InvalidValueException;
import dev.lamina.query.rows.DateParser;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.TimeValue;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides whether all texts of a column are days, or all are times, that an import reads without loss. */
final class DateCells {
    private static final String MONTH = "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?"
            + "|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)";
    private static final String YEAR = "[12]\\d{3}";
    /** This is narrower than what an import accepts in a date field, since codes and versions can look like dates. */
    private static final Pattern IN_CELLS = Pattern.compile(
            "(?:\\d{4}-\\d\\d-\\d\\d|" + YEAR + "[-/]\\d\\d?[-/]\\d\\d?|(?<a>\\d\\d?)[-/.](?<b>\\d\\d?)[-/.]" + YEAR
                    + "|\\d\\d?[- ]" + MONTH + "[- ]" + YEAR + "|" + MONTH + " \\d\\d?,? " + YEAR + ")"
                    + "(?<clock>(?:t|,? )(?:(?:0?\\d|1[0-2])(?::\\d\\d){1,2} ?[ap]m|\\d\\d?:\\d\\d(?::\\d\\d(?:\\.\\d{1,3}0*)?)?)"
                    + " ?(?:z|utc|gmt|(?<offset>[-+]\\d\\d(?::?\\d\\d)?))?)?",
            Pattern.CASE_INSENSITIVE);
    /** An import converts no strings of JSON, so they must already be RFC 3339. */
    private static final Pattern IN_JSON =
            Pattern.compile("\\d{4}-\\d\\d-\\d\\d(?:T\\d\\d:\\d\\d:\\d\\d(?:\\.\\d{1,3}0*)?(?:Z|[-+]\\d\\d:\\d\\d))?");

    /** Java accepts the hour 24 and a leap second, but would store another time for them. */
    private static final Pattern OVERFLOWING_CLOCK = Pattern.compile("[Tt]24|:60");

    private static final Pattern NO_OFFSET = Pattern.compile("[-+]00(?::?00)?");

    private final DateParser parser;
    private final FileOptions fileOptions;
    private final boolean isJson;
    private boolean mustStayText;
    private boolean hasDays;
    private boolean hasTimes;
    private boolean hasDayFirst;
    private boolean hasMonthFirst;
    private @Nullable String flagAdvice;

    DateCells(FileOptions fileOptions, boolean isJson) {
        this.parser = new DateParser(fileOptions);
        this.fileOptions = fileOptions;
        this.isJson = isJson;
    }

    void add(String text) {
        if (mustStayText) {
            return;
        }
        Matcher parts = IN_CELLS.matcher(text);
        if (!parts.matches() || (isJson && !IN_JSON.matcher(text).matches())) {
            mustStayText = true;
            return;
        }
        if (parts.group("a") != null) {
            hasDayFirst |= Integer.parseInt(parts.group("a")) > 12;
            hasMonthFirst |= Integer.parseInt(parts.group("b")) > 12;
        }
        hasDays |= parts.group("clock") == null;
        hasTimes |= parts.group("clock") != null;
        mustStayText = (hasDays && hasTimes) || (hasDayFirst && hasMonthFirst);
        try {
            mustStayText |= !exists(text);
        } catch (InvalidValueException needsFlag) {
            flagAdvice = flagAdvice == null ? needsFlag.issue() + "." : flagAdvice;
        }
        String offset = parts.group("offset");
        if (flagAdvice == null
                && offset != null
                && fileOptions.zone().isEmpty()
                && !NO_OFFSET.matcher(offset).matches()) {
            flagAdvice =
                    Texts.quote(text) + " would lose its offset, since times are shown in UTC. To accept that, give "
                            + fileOptions.hint("zone", "UTC") + ".";
        }
    }

    private boolean exists(String text) {
        try {
            return hasTimes
                    ? TimeValue.inRange(Instant.parse(parser.time(text)))
                            && !OVERFLOWING_CLOCK.matcher(text).find()
                    : LocalDate.parse(parser.day(text)).getYear() > 0;
        } catch (DateTimeException noSuchDay) {
            return false;
        }
    }

    Optional<ObjectValue> schema() {
        if (mustStayText || flagAdvice != null || !(hasDays || hasTimes)) {
            return Optional.empty();
        }
        return Optional.of(
                hasTimes ? ObjectValue.of("type", "time") : ObjectValue.of("type", "string", "format", "date"));
    }

    Optional<String> advice() {
        return Optional.ofNullable(mustStayText ? null : flagAdvice);
    }
}
