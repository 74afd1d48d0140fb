package dev.lamina.testkit;

import dev.lamina.Internal;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Generates seeded random values. They come from small pools, so that they collide, and include the edge cases where
 * stores differ.
 */
@Internal
public final class RandomValues {
    private static final List<String> TEXTS = List.of(
            "",
            "a",
            "A",
            "b",
            "ab",
            "a b",
            "a\nb",
            "b\n",
            "é",
            "É",
            "K",
            "\uffff",
            "😀",
            "a😀",
            "1",
            "10",
            "true",
            "null",
            "[1]",
            "$a",
            "'\"\\",
            "2024-01-01T00:00:00.000Z");
    private static final List<Long> INTEGERS = List.of(
            0L,
            1L,
            2L,
            -1L,
            10L,
            1L << 31,
            1L << 53,
            (1L << 53) + 1,
            Long.MAX_VALUE - 1,
            Long.MAX_VALUE,
            Long.MIN_VALUE);
    private static final List<Double> DOUBLES =
            List.of(0.5, -0.5, 1.5, 0.1, 0.3, 0.1 + 0.2, 1e-7, Double.MIN_VALUE, 0x1p63, 1e19, -1e19, 1e300);
    private static final List<String> TIMES = List.of(
            "0000-01-01T00:00:00Z",
            "1969-12-31T23:59:59.999Z",
            "1970-01-01T00:00:00Z",
            "2024-01-01T00:00:00Z",
            "2024-01-01T00:00:00.001Z",
            "9999-12-31T23:59:59.999Z");
    private static final List<String> KEYS = List.of("a", "b", "0", "é", "$k", "it's \"", "a.b", "");
    private static final List<String> ATOMS = List.of(
            "a",
            "A",
            "b",
            "é",
            "k",
            "😀",
            "1",
            " ",
            ".",
            "\\n",
            "\\d",
            "\\w",
            "\\W",
            "\\s",
            "\\pL",
            "\\p{Lu}",
            "[ab]",
            "[^a]",
            "[A-Z]",
            "[[:alpha:]]",
            "[^\\d\\n]",
            "\\$",
            "\\[");
    private static final List<String> ANCHORS = List.of("^", "$", "\\b", "\\B", "\\A", "\\z");

    private final Random random;
    private final Set<StandInLimitation> flaws;

    public RandomValues(long seed) {
        this(seed, Set.of());
    }

    /** Avoids the values that a stand-in server with these flaws gets wrong. */
    RandomValues(long seed, Set<StandInLimitation> flaws) {
        this.random = new Random(seed);
        this.flaws = flaws;
    }

    boolean avoids(StandInLimitation flaw) {
        return flaws.contains(flaw);
    }

    public int below(int bound) {
        return random.nextInt(bound);
    }

    public boolean oneIn(int times) {
        return below(times) == 0;
    }

    public <T> T pick(List<T> choices) {
        return choices.get(below(choices.size()));
    }

    public <T> List<T> some(int least, int most, Supplier<T> next) {
        return Stream.generate(next)
                .limit(least + (long) below(most - least + 1))
                .toList();
    }

    String text() {
        String text = pick(TEXTS);
        return avoids(StandInLimitation.UTF_16_ORDER) ? text.replace("\uffff", "€") : text;
    }

    private String key() {
        return pick(KEYS);
    }

    /** Returns a key that a dotted path can hold. */
    String pathKey() {
        return pick(KEYS.subList(0, KEYS.size() - 2));
    }

    Value integer() {
        return Value.of(pick(INTEGERS).longValue());
    }

    Value number() {
        Value number = oneIn(2) ? integer() : Value.of(pick(DOUBLES).doubleValue());
        return (avoids(StandInLimitation.LARGE_NUMBERS) && Math.abs(number.asDouble()) >= 0x1p31) ? number() : number;
    }

    Value time() {
        return Value.of(Instant.parse(pick(TIMES)));
    }

    /** Any JSON value. */
    public Value json(int depth) {
        return switch (below(depth > 0 ? 8 : 5)) {
            case 0 -> NullValue.NULL;
            case 1 -> Value.of(oneIn(2));
            case 2 -> number();
            case 3, 4 -> Value.of(text());
            case 5 -> new ListValue(some(0, 3, () -> json(depth - 1)));
            default -> object(() -> json(depth - 1));
        };
    }

    ObjectValue object(Supplier<Value> member) {
        ObjectValue.Builder members = ObjectValue.builder();
        some(0, 3, () -> oneIn(2) ? pick(KEYS.subList(0, 2)) : key()).forEach(key -> members.put(key, member.get()));
        return members.build();
    }

    /** Returns a random regular expression in RE2 syntax. */
    String regex() {
        return pick(List.of("", "", "(?i)", "(?m)", "(?s)", "(?imsU)")) + alternatives(1);
    }

    private String alternatives(int depth) {
        return String.join("|", some(1, oneIn(3) ? 2 : 1, () -> String.join("", some(1, 3, () -> piece(depth)))));
    }

    private String piece(int depth) {
        if (oneIn(5)) {
            return pick(ANCHORS);
        }
        String atom = depth > 0 && oneIn(6)
                ? pick(List.of("(", "(?:", "(?i:"))
                        + alternatives(0).replace("\\p{Lu}", "U").replace("\\pL", "L") + ")"
                : pick(ATOMS);
        return atom + (oneIn(3) ? pick(List.of("*", "+", "?", "*?", "{2}", "{0,2}", "{1,}")) : "");
    }
}
