package dev.lamina.value;

import dev.lamina.Internal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** Holds an instant of the years 0000 to 9999, truncated to milliseconds. */
public record TimeValue(Instant value) implements Value {
    private static final Instant FIRST = Instant.parse("0000-01-01T00:00:00Z");
    private static final Instant LAST = Instant.parse("9999-12-31T23:59:59.999Z");

    private static final String LAYOUT = "0000-00-00T00:00:00.000Z";

    public TimeValue {
        value = value.truncatedTo(ChronoUnit.MILLIS);
        if (!inRange(value)) {
            throw new IllegalArgumentException("outside the years 0000 to 9999: " + value);
        }
    }

    @Internal
    public static boolean inRange(Instant instant) {
        return !instant.isBefore(FIRST)
                && !instant.truncatedTo(ChronoUnit.MILLIS).isAfter(LAST);
    }

    /** Is the inverse of {@link #text()}. It accepts no other spelling. */
    public static Optional<TimeValue> fromText(String text) {
        if (text.length() != LAYOUT.length()) {
            return Optional.empty();
        }
        for (int i = 0; i < LAYOUT.length(); i++) {
            char found = text.charAt(i);
            if (LAYOUT.charAt(i) == '0' ? found < '0' || found > '9' : found != LAYOUT.charAt(i)) {
                return Optional.empty();
            }
        }
        try {
            return Optional.of(new TimeValue(LocalDateTime.of(
                            digits(text, 0, 4),
                            digits(text, 5, 7),
                            digits(text, 8, 10),
                            digits(text, 11, 13),
                            digits(text, 14, 16),
                            digits(text, 17, 19),
                            digits(text, 20, 23) * 1_000_000)
                    .toInstant(ZoneOffset.UTC)));
        } catch (DateTimeException noSuchDay) {
            return Optional.empty();
        }
    }

    private static int digits(String text, int from, int to) {
        int number = 0;
        for (int at = from; at < to; at++) {
            number = 10 * number + text.charAt(at) - '0';
        }
        return number;
    }

    /** RFC 3339 in UTC with three fraction digits. Its width is fixed, so texts sort as their instants do. */
    public String text() {
        LocalDateTime time = LocalDateTime.ofEpochSecond(value.getEpochSecond(), 0, ZoneOffset.UTC);
        char[] text = LAYOUT.toCharArray();
        put(text, 4, time.getYear());
        put(text, 7, time.getMonthValue());
        put(text, 10, time.getDayOfMonth());
        put(text, 13, time.getHour());
        put(text, 16, time.getMinute());
        put(text, 19, time.getSecond());
        put(text, 23, value.getNano() / 1_000_000);
        return new String(text);
    }

    private static void put(char[] text, int end, int number) {
        for (int at = end - 1, rest = number; rest > 0; at--, rest /= 10) {
            text[at] = (char) ('0' + rest % 10);
        }
    }

    @Override
    public Kind kind() {
        return Kind.TIME;
    }

    @Override
    public String toString() {
        return Texts.quote(text());
    }
}
