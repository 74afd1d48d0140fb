package dev.lamina.query.sql;

import dev.lamina.value.Kind;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the times that programs store in SQLite, which has no type for them. */
public final class SqliteTimes {
    /** The SQL function {@code (value, inMillis, digits)} that each connection has, and that {@link #text} implements. */
    public static final String FUNCTION = "lamina_time";

    /** The groups are the day, the separator, the time of day, the fraction, and all that follows. */
    static final Pattern TEXT = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d)(?:([T ])(\\d\\d:\\d\\d(?::\\d\\d)?)(?:\\.(\\d{1,9}))?( ?(?:Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)(?: [A-Za-z0-9+-]+)?(?: m=\\S+)?)?)?");

    private static final Pattern OFFSET = Pattern.compile("[+-]\\d\\d(?::?\\d\\d)?");
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}(\\.\\d{1,20})?");

    /** What a number counts. Each has a range of sizes, which are the years 1973 to 5138 for all but seconds. */
    enum Unit {
        JULIAN_DAYS("86400", "-210866760000"),
        SECONDS("1", "0"),
        MILLIS("1e-3", "0"),
        MICROS("1e-6", "0"),
        /** Those of .NET, which are 100 nanoseconds each since the year 1. */
        TICKS("1e-7", "-62135596800"),
        NANOS("1e-9", "0");

        private final BigDecimal seconds;
        private final BigDecimal origin;

        Unit(String seconds, String origin) {
            this.seconds = new BigDecimal(seconds);
            this.origin = new BigDecimal(origin);
        }

        static Unit of(double number) {
            double size = Math.abs(number);
            if (number >= 1_721_059.5 && number < 5_373_484.5) {
                return JULIAN_DAYS;
            }
            if (size < 1e17) {
                return size < 1e11 ? SECONDS : size < 1e14 ? MILLIS : MICROS;
            }
            // As nanoseconds, these would be the years 1988 to 1991.
            return number >= 5.9e17 && number < 6.7e17 ? TICKS : NANOS;
        }

        /** A day or a second with a fraction is a double, whose digits beyond a millisecond are noise. */
        Instant read(BigDecimal number) {
            BigDecimal exact = number.multiply(seconds).add(origin);
            BigDecimal time = compareTo(SECONDS) <= 0 ? exact.setScale(3, RoundingMode.HALF_UP) : exact;
            BigDecimal whole = time.setScale(0, RoundingMode.FLOOR);
            return Instant.ofEpochSecond(
                    whole.longValue(), time.subtract(whole).movePointRight(9).longValue());
        }

        Value write(Instant time) {
            return Value.from(BigDecimal.valueOf(time.toEpochMilli(), 3)
                    .subtract(origin)
                    .divide(seconds, MathContext.DECIMAL128));
        }
    }

    private SqliteTimes() {}

    /**
     * A stored value as RFC 3339 in UTC. Empty when it is no time of the years 0000 to 9999.
     *
     * @param inMillis the column is known to count milliseconds, so a small number is not taken for seconds
     * @param digits of the fraction: 3, 9, or 0 for the day alone
     */
    public static Optional<String> text(Value stored, boolean inMillis, int digits) {
        if (digits == 0) {
            return day(stored, inMillis);
        }
        return read(stored, inMillis).map(time -> {
            String millis = Value.of(time).text();
            return digits == 3
                    ? millis
                    : millis.replace(
                            "Z", String.format(Locale.ROOT, "%06dZ", time.get(ChronoField.NANO_OF_SECOND) % 1_000_000));
        });
    }

    /** A text keeps the day that it names, whatever its offset. A small number may be a year, or a date without dashes. */
    static Optional<String> day(Value stored, boolean inMillis) {
        if (stored instanceof StringValue text && TEXT.matcher(text.value()).matches()) {
            return Optional.of(text.value().substring(0, 10));
        }
        return number(stored)
                .filter(number -> inMillis
                        || Math.abs(number.doubleValue()) >= 1e8
                        || Unit.of(number.doubleValue()) == Unit.JULIAN_DAYS)
                .flatMap(number -> read(stored, inMillis))
                .map(time -> Value.of(time).text().substring(0, 10));
    }

    static Optional<Instant> read(Value stored, boolean inMillis) {
        try {
            return number(stored)
                    .filter(number -> Math.abs(number.doubleValue()) < 0x1p63)
                    .map(number -> {
                        Unit unit = Unit.of(number.doubleValue());
                        return (inMillis && unit.compareTo(Unit.MILLIS) < 0 ? Unit.MILLIS : unit).read(number);
                    })
                    .or(() -> stored instanceof StringValue text ? parse(text.value()) : Optional.empty())
                    .filter(TimeValue::inRange);
        } catch (DateTimeException noSuchTime) {
            return Optional.empty();
        }
    }

    /** A column of text turns each number into text. */
    static Optional<BigDecimal> number(Value stored) {
        if (stored instanceof StringValue text) {
            return NUMBER.matcher(text.value()).matches()
                    ? Optional.of(new BigDecimal(text.value()))
                    : Optional.empty();
        }
        return stored.kind() == Kind.NUMBER ? Optional.of(Numbers.decimal(stored)) : Optional.empty();
    }

    private static Optional<Instant> parse(String text) {
        Matcher parts = TEXT.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String clock = Objects.requireNonNullElse(parts.group(3), "00:00")
                + (parts.group(4) == null ? "" : "." + parts.group(4));
        Matcher offset = OFFSET.matcher(Objects.requireNonNullElse(parts.group(5), ""));
        return Optional.of(LocalDateTime.parse(parts.group(1) + "T" + clock)
                .toInstant(offset.find() ? ZoneOffset.of(offset.group()) : ZoneOffset.UTC));
    }
}
