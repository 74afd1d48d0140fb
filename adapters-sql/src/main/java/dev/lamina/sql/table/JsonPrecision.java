package dev.lamina.sql.table;

import dev.lamina.value.Numbers;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Detects writes that would round numbers in a JSON column, which can hold more digits than Lamina's values. */
final class JsonPrecision {
    private static final Pattern TOKEN =
            Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|(-?[0-9]++(?:\\.[0-9]++)?(?:[eE][-+]?[0-9]{1,9})?)");

    private JsonPrecision() {}

    /** Tells whether the new value has the rounded form of one of the stored text's numbers. */
    static boolean wouldChange(String stored, Value written) {
        Set<Value> rounded = numbers(stored)
                .flatMap(text ->
                        Numbers.parse(text)
                                .filter(read -> Numbers.decimal(read).compareTo(new BigDecimal(text)) != 0)
                                .stream())
                .collect(Collectors.toSet());
        return !rounded.isEmpty()
                && numbers(written.toString())
                        .flatMap(text -> Numbers.parse(text).stream())
                        .anyMatch(rounded::contains);
    }

    private static Stream<String> numbers(String json) {
        return TOKEN.matcher(json).results().map(token -> token.group(1)).filter(Objects::nonNull);
    }
}
