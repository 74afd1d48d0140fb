package dev.lamina.sql.engine;

import dev.lamina.query.sql.ResultColumns;
import dev.lamina.query.sql.Sql;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import java.time.Duration;

/** Reads the rows of batched statements on one table. Batching saves little for large items, so it pauses when it meets some. */
public final class BatchReader {
    private static final Duration PAUSE = Duration.ofSeconds(5);

    private final BoundedReader reader;
    private volatile Deadline pause = Deadline.after(Duration.ZERO);

    public BatchReader(SqlExecutor executor) {
        this.reader = new BoundedReader(executor);
    }

    public boolean isPaused() {
        return !pause.hasPassed();
    }

    /** @return false if the rows are too large. Each call of the batch must then run a statement of its own */
    public boolean read(Context context, Sql select, ResultColumns columns, long mostRows, JdbiSupport.Rows rows) {
        boolean isWhole = reader.tryAll(context, select, columns, mostRows, rows);
        if (!isWhole) {
            pause = Deadline.after(PAUSE);
        }
        return isWhole;
    }
}
