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
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the times that programs store in SQLite, which has no type for them. */
public final class SqliteTimes {
    /** The SQL function {@code (value, unit, digits)} that each connection has, and that {@link #text} implements. */
    public static final String FUNCTION = "lamina_time";

    /** The groups are the day, the separator, the time of day, the fraction, and all that follows. */
    static final Pattern TEXT = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d)(?:([T ])(\\d\\d:\\d\\d(?::\\d\\d)?)(?:\\.(\\d{1,9}))?( ?(?:Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)(?: [A-Za-z0-9+-]+)?(?: m=\\S+)?)?)?");

    private static final Pattern MIDNIGHT = Pattern.compile(".{10}(?:[T ]00:00(?::00(?:\\.0+)?)?(?:[ Z+-].*)?)?");
    private static final Pattern OFFSET = Pattern.compile("[+-]\\d\\d(?::?\\d\\d)?");
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}(\\.\\d{1,20})?");

    private static final long QUARTER_HOUR_MILLIS = 900_000;

    /** Moves a midnight of any zone from UTC-10 to UTC+13 into its own day in UTC. */
    private static final Duration TO_LOCAL_DAY = Duration.ofHours(13).plusMinutes(30);

    /** Lists the units that a numeric time can have. */
    enum Unit {
        JULIAN_DAYS("86400", "-210866760000"),
        SECONDS("1", "0"),
        MILLIS("1e-3", "0"),
        MICROS("1e-6", "0"),
        /** Counts .NET ticks, which are 100 nanoseconds each, since the year 1. */
        TICKS("1e-7", "-62135596800"),
        NANOS("1e-9", "0");

        private final BigDecimal seconds;
        private final BigDecimal origin;

        Unit(String seconds, String origin) {
            this.seconds = new BigDecimal(seconds);
            this.origin = new BigDecimal(origin);
        }

        /** Returns the unit that the size of a number suggests. */
        static Unit of(double number) {
            double size = Math.abs(number);
            // Programs write the last day of the year 9999 for "never".
            if (number >= 253_402_128_000.0 && number < 253_402_300_800.0) {
                return SECONDS;
            }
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
        Optional<Instant> read(BigDecimal number) {
            BigDecimal exact = number.multiply(seconds).add(origin);
            if (Math.abs(number.doubleValue()) >= 0x1p63 || Math.abs(exact.doubleValue()) > 1e12) {
                return Optional.empty();
            }
            BigDecimal time = compareTo(SECONDS) <= 0 ? exact.setScale(3, RoundingMode.HALF_UP) : exact;
            BigDecimal whole = time.setScale(0, RoundingMode.FLOOR);
            return Optional.of(Instant.ofEpochSecond(
                            whole.longValue(),
                            time.subtract(whole).movePointRight(9).longValue()))
                    .filter(TimeValue::inRange);
        }

        Value write(Instant time) {
            return Value.from(BigDecimal.valueOf(time.toEpochMilli(), 3)
                    .subtract(origin)
                    .divide(seconds, MathContext.DECIMAL128));
        }
    }

    private SqliteTimes() {}

    /**
     * Returns a stored value as RFC 3339 in UTC. Empty when it is no time of the years 0000 to 9999.
     *
     * @param unit the name of the unit that most of the column's numbers have; empty when that is not known
     * @param digits of the fraction: 3, 9, or 0 for a date field
     */
    public static Optional<String> text(Value stored, String unit, int digits) {
        Optional<Unit> usual = unit.isEmpty() ? Optional.empty() : Optional.of(Unit.valueOf(unit));
        if (digits == 0) {
            return day(stored, usual);
        }
        return read(stored, usual).map(time -> {
            String millis = Value.of(time).text();
            return digits == 3
                    ? millis
                    : millis.replace(
                            "Z", String.format(Locale.ROOT, "%06dZ", time.get(ChronoField.NANO_OF_SECOND) % 1_000_000));
        });
    }

    /**
     * Normalises the value of a date column. A value with a time of day keeps that time. An empty result leaves the
     * value as it is stored.
     */
    private static Optional<String> day(Value stored, Optional<Unit> usual) {
        if (stored instanceof StringValue text && TEXT.matcher(text.value()).matches()) {
            return Optional.of(text.value())
                    .filter(MIDNIGHT.asMatchPredicate())
                    .map(midnight -> midnight.substring(0, 10));
        }
        // Without a known unit, a small number may be a year, or a date without dashes.
        return number(stored)
                .map(BigDecimal::doubleValue)
                .filter(number -> usual.isPresent() || Math.abs(number) >= 1e8 || Unit.of(number) == Unit.JULIAN_DAYS)
                .flatMap(number -> read(stored, usual))
                .map(time -> isQuarterHour(time) && TimeValue.inRange(time.plus(TO_LOCAL_DAY))
                        ? Value.of(time.plus(TO_LOCAL_DAY)).text().substring(0, 10)
                        : Value.of(time).text());
    }

    static Optional<Instant> read(Value stored, Optional<Unit> usual) {
        Optional<BigDecimal> number = number(stored);
        if (number.isPresent()) {
            return read(number.get(), usual);
        }
        try {
            return stored instanceof StringValue text
                    ? parse(text.value()).filter(TimeValue::inRange)
                    : Optional.empty();
        } catch (DateTimeException noSuchTime) {
            return Optional.empty();
        }
    }

    /**
     * The column's usual unit applies, unless the number is clearly a recent time in another unit. A date in January
     * 1970 in milliseconds looks like a recent time in seconds. We recognise it because it falls on a quarter of an
     * hour, as midnight does in every zone.
     */
    private static Optional<Instant> read(BigDecimal number, Optional<Unit> usual) {
        Unit suggested = Unit.of(number.doubleValue());
        Optional<Instant> bySize = suggested
                .read(number)
                .filter(time -> suggested.compareTo(Unit.SECONDS) <= 0 || isInYears(time, 1900, 2200));
        Optional<Instant> byColumn = usual.flatMap(unit -> unit.read(number));
        boolean isStray = suggested != Unit.TICKS
                && bySize.filter(time -> isInYears(time, 2001, 2100)).isPresent()
                && byColumn.filter(SqliteTimes::isQuarterHour).isEmpty();
        return isStray || byColumn.isEmpty() ? bySize : byColumn;
    }

    /** Returns the unit in which a number is a time of our era, if there is one. A number near zero is 1970 in any unit. */
    static Optional<Unit> evidentUnit(BigDecimal number) {
        Unit suggested = Unit.of(number.doubleValue());
        return suggested
                .read(number)
                .filter(time -> isInYears(time, 1973, 2100))
                .map(time -> suggested);
    }

    private static boolean isInYears(Instant time, int first, int last) {
        int year = time.atOffset(ZoneOffset.UTC).getYear();
        return year >= first && year <= last;
    }

    private static boolean isQuarterHour(Instant time) {
        return time.toEpochMilli() % QUARTER_HOUR_MILLIS == 0 && time.equals(time.truncatedTo(ChronoUnit.MILLIS));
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
