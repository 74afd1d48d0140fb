package dev.lamina.query.sql;

import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.Stream;

/**
 * Describes how other programs store times or booleans in a SQLite column. It is learnt from a sample of the column's
 * values.
 */
sealed interface SqliteStyle {
    /** This is the style of SQLite's own date functions. */
    TimeText DEFAULT_TIME = new TimeText(" ", 3, false, "");

    /** The words for true and for false, in lower case. */
    List<List<String>> BOOLEAN_WORDS = List.of(
            List.of("1", "0"),
            List.of("t", "f"),
            List.of("true", "false"),
            List.of("y", "n"),
            List.of("yes", "no"),
            List.of("on", "off"));

    /** Returns a time or a boolean as the column has it. */
    Value write(Value value);

    record TimeNumber(SqliteTimes.Unit unit) implements SqliteStyle {
        @Override
        public Value write(Value value) {
            return unit.write(value.asInstant());
        }
    }

    /**
     * @param digits of the fraction
     * @param alwaysFraction it is also written when it is zero
     * @param zone how UTC is written, if at all
     */
    record TimeText(String separator, int digits, boolean alwaysFraction, String zone) implements SqliteStyle {
        @Override
        public Value write(Value value) {
            String text = Value.of(value.asInstant()).text();
            String fraction = text.substring(19, 23) + "0".repeat(digits - 3);
            return Value.of(text.substring(0, 10)
                    + separator
                    + text.substring(11, 19)
                    + (alwaysFraction || !text.endsWith(".000Z") ? fraction : "")
                    + zone);
        }
    }

    /** Days such as 2020-01-31, and nothing else. */
    record Days() implements SqliteStyle {
        @Override
        public Value write(Value value) {
            return Value.of(Value.of(value.asInstant()).text().substring(0, 10));
        }
    }

    record Booleans(Value yes, Value no) implements SqliteStyle {
        @Override
        public Value write(Value value) {
            return value.asBoolean() ? yes : no;
        }
    }

    /** Returns the style of most of the values. Empty when none of them is a time. */
    static Optional<SqliteStyle> ofTimes(List<Value> sample) {
        List<SqliteTimes.Unit> units = sample.stream()
                .flatMap(value -> SqliteTimes.number(value).flatMap(SqliteTimes::evidentUnit).stream())
                .toList();

        List<Matcher> texts = sample.stream()
                .flatMap(value -> value instanceof StringValue text
                        ? Stream.of(SqliteTimes.TEXT.matcher(text.value()))
                        : Stream.empty())
                .filter(Matcher::matches)
                .toList();
        if (units.size() > texts.size()) {
            return commonest(units).map(TimeNumber::new);
        }
        List<Matcher> times =
                texts.stream().filter(parts -> parts.group(2) != null).toList();
        return texts.isEmpty() ? Optional.empty() : Optional.of(times.isEmpty() ? new Days() : ofTexts(times));
    }

    private static SqliteStyle ofTexts(List<Matcher> times) {
        List<Integer> digits = times.stream()
                .map(parts -> Objects.requireNonNullElse(parts.group(4), "").length())
                .toList();
        List<String> zones = times.stream()
                .map(parts -> Objects.requireNonNullElse(parts.group(5), "")
                        .replaceFirst(" m=.*", "")
                        .replaceFirst("(?<=\\d) .*", " UTC")
                        .replace('-', '+')
                        .replaceAll("\\d", "0"))
                .toList();
        return new TimeText(
                commonest(times.stream().map(parts -> parts.group(2)).toList()).orElseThrow(),
                Math.max(3, Collections.max(digits)),
                Collections.min(digits) > 0,
                commonest(zones).orElseThrow());
    }

    /** Returns the style of most of the values. Empty when none of them is a boolean. */
    static Optional<SqliteStyle> ofBooleans(List<Value> sample) {
        return commonest(
                sample.stream().flatMap(value -> booleans(value).stream()).toList());
    }

    private static Optional<SqliteStyle> booleans(Value stored) {
        if (!(stored instanceof StringValue text)) {
            return Optional.of(new Booleans(Value.of(1), Value.of(0)));
        }
        String lower = text.value().toLowerCase(Locale.ROOT);
        UnaryOperator<String> inItsCase = word -> {
            String upper = word.toUpperCase(Locale.ROOT);
            return text.value().equals(lower)
                    ? word
                    : text.value().equals(lower.toUpperCase(Locale.ROOT)) ? upper : upper.charAt(0) + word.substring(1);
        };
        return BOOLEAN_WORDS.stream()
                .filter(words -> words.contains(lower))
                .findFirst()
                .map(words -> new Booleans(
                        Value.of(inItsCase.apply(words.getFirst())), Value.of(inItsCase.apply(words.getLast()))));
    }

    private static <T> Optional<T> commonest(List<T> votes) {
        return votes.stream().distinct().max(Comparator.comparingInt(vote -> Collections.frequency(votes, vote)));
    }
}
