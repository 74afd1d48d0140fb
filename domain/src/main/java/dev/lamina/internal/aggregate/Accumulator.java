package dev.lamina.internal.aggregate;

import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.model.Aggregation;
import dev.lamina.value.NullValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.Set;

/** Computes one statistic for one group. */
final class Accumulator {
    private final Aggregation.Statistic statistic;
    private final Spellings spellings;
    private final RowMemory memory;
    private long count;
    private BigDecimal sum = BigDecimal.ZERO;
    private Value extreme = NullValue.NULL;
    private Set<Value> distinct = Set.of();

    Accumulator(Aggregation.Statistic statistic, Spellings spellings, RowMemory memory) {
        this.statistic = statistic;
        this.spellings = spellings;
        this.memory = memory;
    }

    /** Takes so many items that each have this value. */
    void add(Value value, long items) {
        if (value instanceof NullValue && statistic != Aggregation.Statistic.COUNT) {
            return;
        }
        switch (statistic) {
            case COUNT, COUNT_VALUES -> count += items;
            case DISTINCT -> addDistinct(spellings.keyOf(value));
            case SUM -> sum = sum.add(numberIn(value).multiply(BigDecimal.valueOf(items)));
            case MIN, MAX -> {
                Value key = spellings.keyOf(value);
                boolean isLess = ValueOrder.compare(key, extreme) < 0;
                if (extreme instanceof NullValue || isLess == (statistic == Aggregation.Statistic.MIN)) {
                    extreme = key;
                }
            }
        }
    }

    private void addDistinct(Value key) {
        if (distinct.isEmpty()) {
            distinct = new HashSet<>();
        }
        if (distinct.add(key)) {
            memory.add(key);
        }
    }

    private static BigDecimal numberIn(Value value) {
        if (value instanceof StringValue text) {
            return ComparisonKeys.isDecimal(text.value()) ? new BigDecimal(text.value()) : BigDecimal.ZERO;
        }
        return new BigDecimal(value.toString());
    }

    /** Takes the same statistic of some of the group's items. */
    void merge(Value part) {
        switch (statistic) {
            case COUNT, COUNT_VALUES -> count += part.asLong();
            case SUM -> sum = sum.add(new BigDecimal(part.asString()));
            case MIN, MAX -> add(part, 1);
            case DISTINCT -> throw new IllegalStateException("counts of distinct values cannot be added up");
        }
    }

    /** Returns the result as a store gives it. */
    Value result() {
        return switch (statistic) {
            case COUNT, COUNT_VALUES -> Value.of(count);
            case DISTINCT -> Value.of(distinct.size());
            case SUM -> Value.of(sum.toPlainString());
            case MIN, MAX -> spellings.shown(extreme);
        };
    }
}
