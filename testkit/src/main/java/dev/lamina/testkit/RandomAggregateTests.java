package dev.lamina.testkit;

import dev.lamina.model.Aggregation;
import dev.lamina.query.json.Json;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Compares random aggregations of random items with the {@link ReferenceAggregator}. */
abstract class RandomAggregateTests extends AggregateTestBase {
    private static final List<String> SCALARS = List.of("s", "n", "x", "b", "t", "day", "price", "size.w");
    private static final List<String> PERIODS =
            List.of("year:t", "month:t", "week:t", "day:t", "hour:t", "year:day", "month:day", "week:day", "day:day");
    private static final List<String> ARRAYS =
            List.of("tags", "times", "week:times", "hour:times", "parts.qty", "parts.codes");
    private static final List<String> ZONES = List.of(
            "UTC",
            "Europe/Berlin",
            "America/St_Johns",
            "Asia/Kathmandu",
            "Australia/Lord_Howe",
            "Pacific/Apia",
            "+14:00",
            "-09:30");
    private static final List<String> FILTERS =
            List.of("{}", "{}", "{batch:0}", "{batch:{$gt:0}}", "{$or:[{batch:1},{batch:2}]}", "{batch:9}");
    private static final List<String> PRICES = List.of(
            "0",
            "0.10",
            "0.1",
            "-0.1",
            "19.99",
            "-7",
            "0.000000000000000000001",
            "999999999999999999",
            "9".repeat(34),
            "1" + "0".repeat(50) + ".5");

    /** Years, weeks or offsets change near these instants. */
    private static final List<String> TURNS = List.of(
            "1970-01-01T00:00:00Z",
            "2011-12-30T10:00:00Z",
            "2021-01-01T00:00:00Z",
            "2021-01-04T00:00:00Z",
            "2024-03-01T00:00:00Z",
            "2024-03-31T01:00:00Z",
            "2024-04-06T15:00:00Z",
            "2024-10-27T01:00:00Z",
            "2024-12-30T00:00:00Z");

    private final long seed = Long.getLong("lamina.seed", 1);
    private final RandomValues random = new RandomValues(seed, contract.flaws());

    RandomAggregateTests(StorerContract contract) {
        super(contract);
    }

    @Test
    void randomAggregationsAgreeWithAPlainEvaluator() {
        store(random.some(80, 80, this::document));
        for (int i = 0; i < Integer.getInteger("lamina.queries", 2_000) / 15; i++) {
            Aggregation aggregation =
                    aggregation(groups(), String.join(" ", random.some(1, 4, this::measure)), random.pick(ZONES));
            try {
                checkedRows(aggregation.filter(filter(random.pick(FILTERS))));
            } catch (AssertionError difference) {
                throw new AssertionError("with -Dlamina.seed=" + seed + ": " + difference, difference);
            }
        }
    }

    private String groups() {
        List<String> groups =
                new ArrayList<>(random.some(0, 2, () -> random.pick(random.oneIn(2) ? SCALARS : PERIODS)));
        if (random.oneIn(3)) {
            groups.add(random.below(groups.size() + 1), random.pick(ARRAYS));
        }
        return String.join(" ", groups);
    }

    private String measure() {
        return switch (random.below(4)) {
            case 0 -> "count";
            case 1 -> "sum:" + random.pick(List.of("n", "x", "price", "size.w"));
            default -> random.pick(List.of("count_values:", "distinct:", "min:", "max:")) + random.pick(SCALARS);
        };
    }

    private ObjectValue document() {
        ObjectValue.Builder document = ObjectValue.builder().put("batch", Value.of(random.below(3)));
        put(document, "s", this::text);
        put(document, "n", this::integer);
        put(document, "x", random::number);
        put(document, "b", () -> Value.of(random.oneIn(2)));
        put(document, "t", this::time);
        put(document, "day", () -> Value.of(time().plain().asString().substring(0, 10)));
        put(document, "price", () -> Value.of(random.pick(PRICES)));
        put(
                document,
                "size",
                () -> put(ObjectValue.builder(), "w", () -> Value.of(random.below(4)))
                        .build());
        put(document, "tags", () -> array(this::text));
        put(document, "times", () -> array(this::time));
        put(
                document,
                "parts",
                () -> array(
                        () -> put(put(ObjectValue.builder(), "qty", this::integer), "codes", () -> array(this::text))
                                .build()));
        return document.build();
    }

    private ObjectValue.Builder put(ObjectValue.Builder object, String key, Supplier<Value> usual) {
        return random.oneIn(6) ? object : object.put(key, mostly(usual));
    }

    private Value array(Supplier<Value> element) {
        return new ListValue(random.some(0, 4, () -> mostly(element)));
    }

    /** An earlier definition may have stored a value of any kind. */
    private Value mostly(Supplier<Value> usual) {
        return random.oneIn(8)
                ? Json.read(random.pick(List.of("null", "null", "true", "1", "1.5", "\"a\"", "[1]", "[\"a\"]", "{}")))
                : usual.get();
    }

    private Value text() {
        return Value.of(
                random.avoids(StandInLimitation.DOLLAR_TEXTS) ? random.text().replace("$", "") : random.text());
    }

    private Value integer() {
        return random.avoids(StandInLimitation.LARGE_NUMBERS) ? Value.of(random.below(9) - 4) : random.integer();
    }

    private Value time() {
        long minutes = 15L * (random.oneIn(2) ? random.below(9) - 4 : random.below(121) - 60);
        return Value.of(
                Instant.parse(random.pick(TURNS)).plusSeconds(60 * minutes).minusMillis(random.below(2)));
    }
}
