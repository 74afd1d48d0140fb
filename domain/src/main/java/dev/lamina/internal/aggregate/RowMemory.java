package dev.lamina.internal.aggregate;

import dev.lamina.storage.AnswerMemory;
import dev.lamina.storage.Context;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;

/** Reserves memory for the values that an aggregate holds. Closing it frees that memory for the same read. */
public final class RowMemory implements AutoCloseable {
    /** Covers the objects for one value and its entry in a map. */
    private static final int BYTES_PER_VALUE = 100;

    private final AnswerMemory memory;
    private long reserved;

    public RowMemory(Context context) {
        this.memory = context.answerMemory();
    }

    /** @throws dev.lamina.error.LaminaException if the server has no room for the value */
    void add(Value value) {
        long bytes = BYTES_PER_VALUE
                + (value instanceof StringValue text ? 2L * text.value().length() : 0);
        memory.reserve(bytes);
        reserved += bytes;
    }

    @Override
    public void close() {
        memory.reserve(-reserved);
        reserved = 0;
    }
}
