package dev.lamina.query.mongo;

import static dev.lamina.query.mongo.OperandConverter.op;

import dev.lamina.model.Aggregation.Period;
import dev.lamina.value.Value;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.List;

/**
 * Rounds times down to spans that each lie within one period of a zone's calendar. Java then labels the spans, so the server's
 * time zone rules, which may be older, play no part.
 */
final class TimeBuckets {
    /** Earlier offsets were often odd numbers of seconds, which would make every span short. Times outside these years are not rounded. */
    private static final Instant FIRST = Instant.parse("1980-01-01T00:00:00Z");

    private static final Instant LAST = Instant.parse("2100-01-01T00:00:00Z");

    private TimeBuckets() {}

    /** Gives the start of a time's span. Any other value stays as it is. */
    static Value start(Value value, ZoneId zone, Period period) {
        Value rounds = Expressions.between(value, Value.of(FIRST), Value.of(LAST));
        Value time = Expressions.choose(rounds, value, Value.of(FIRST));
        Value rest = op(
                "$mod",
                List.of(op("$toLong", time), length(zone.getRules(), period).toMillis()));
        return Expressions.choose(rounds, op("$subtract", List.of(time, rest)), value);
    }

    /** Returns the longest span that divides the hour or the day, each offset, and each instant at which the offset changes. */
    private static Duration length(ZoneRules rules, Period period) {
        long seconds = (period == Period.HOUR ? Duration.ofHours(1) : Duration.ofDays(1)).toSeconds();
        seconds = gcd(seconds, rules.getOffset(FIRST).getTotalSeconds());
        for (ZoneOffsetTransition next = rules.nextTransition(FIRST);
                next != null && !next.getInstant().isAfter(LAST);
                next = rules.nextTransition(next.getInstant())) {
            seconds = gcd(
                    gcd(seconds, next.toEpochSecond()), next.getOffsetAfter().getTotalSeconds());
        }
        return Duration.ofSeconds(seconds);
    }

    private static long gcd(long left, long right) {
        return BigInteger.valueOf(left).gcd(BigInteger.valueOf(right)).longValueExact();
    }
}
