package dev.lamina.schema.scalar;

import dev.lamina.error.InvalidValueException;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads instants in RFC 3339 and RFC 1123. */
public final class TimeParser {
    private static final Pattern RFC_3339 = Pattern.compile(
            "(\\d{4})-(\\d\\d)-(\\d\\d)[Tt ](\\d\\d):(\\d\\d):([0-5]\\d|60)(?:\\.(\\d++))?([Zz]|[+-](?:[01]\\d|2[0-3]):[0-5]\\d)?");
    private static final DateTimeFormatter RFC_1123 =
            DateTimeFormatter.RFC_1123_DATE_TIME.withResolverStyle(ResolverStyle.STRICT);

    private static final Pattern DATE_PREFIX = Pattern.compile("\\d{4}(-\\d\\d){0,2}");

    private TimeParser() {}

    /** @throws InvalidValueException unless it is an instant, or the text of one */
    public static Value parse(Value sent) {
        if (sent instanceof TimeValue) {
            return sent;
        }
        if (!(sent instanceof StringValue text)) {
            throw new InvalidValueException("not a time");
        }
        Optional<TimeValue> canonical = TimeValue.fromText(text.value());
        if (canonical.isPresent()) {
            return canonical.get();
        }
        Instant instant;
        try {
            Matcher parts = RFC_3339.matcher(text.value());
            instant = parts.matches()
                    ? rfc3339(parts)
                    : RFC_1123.parse(text.value().replaceFirst(" UTC?$", " GMT"), Instant::from);
        } catch (DateTimeException wrong) {
            throw new InvalidValueException("not a time");
        }
        if (!TimeValue.inRange(instant)) {
            throw new InvalidValueException("not a time of the years 0000 to 9999");
        }
        return Value.of(instant);
    }

    /** Tells whether the text is a real day such as 2020-01-31, or the month or the year that starts such a text. */
    public static boolean isDateMonthOrYear(String text) {
        return DATE_PREFIX.matcher(text).matches()
                && TimeValue.fromText((text + "-01-01").substring(0, 10) + "T00:00:00.000Z")
                        .isPresent();
    }

    private static Instant rfc3339(Matcher parts) {
        String offset = parts.group(8);
        if (offset == null) {
            throw new InvalidValueException("not a time: it needs an offset, such as Z");
        }
        int[] n = IntStream.rangeClosed(1, 6)
                .map(group -> Integer.parseInt(parts.group(group)))
                .toArray();
        int millis = parts.group(7) == null ? 0 : Integer.parseInt((parts.group(7) + "00").substring(0, 3));
        int ahead =
                offset.length() == 1 ? 0 : Integer.parseInt(offset, 1, 3, 10) * 60 + Integer.parseInt(offset, 4, 6, 10);
        // A leap second has no instant of its own, so the last instant before it is used to keep the order.
        return LocalDateTime.of(n[0], n[1], n[2], n[3], n[4], Math.min(n[5], 59))
                .minusMinutes(offset.startsWith("-") ? -ahead : ahead)
                .toInstant(ZoneOffset.UTC)
                .plusMillis(n[5] == 60 ? 999 : millis);
    }
}
