package dev.lamina.internal.aggregate;

import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.HashMap;
import java.util.Map;

/** Gives the values of one field their comparison keys, and remembers the least spelling of each key. */
final class Spellings {
    private final Shape shape;
    private final RowMemory memory;
    private final boolean hasKeys;
    private final Map<Value, Value> least = new HashMap<>();

    Spellings(Shape shape, RowMemory memory) {
        this.shape = shape;
        this.memory = memory;
        this.hasKeys = shape.is(Trait.DECIMAL) || shape.is(Trait.IGNORES_CASE);
    }

    Value keyOf(Value value) {
        Value key = ComparisonKeys.of(shape, value);
        if (hasKeys) {
            Value known = least.putIfAbsent(key, value);
            if (known == null) {
                memory.add(key);
                memory.add(value);
            } else if (ValueOrder.compare(value, known) < 0) {
                least.put(key, value);
            }
        }
        return key;
    }

    Value shown(Value key) {
        return least.getOrDefault(key, key);
    }
}
