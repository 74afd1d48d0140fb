package dev.lamina.app;

import dev.lamina.call.Import;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ValueSizes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;

/** Reads the rows of a file on another thread, so that parsing overlaps with validating and writing the earlier rows. */
record ReadAhead(Import.Source source) implements Import.Source {
    private static final int ROWS_PER_CHUNK = 500;
    private static final long WEIGHT_PER_CHUNK = 256 * 1024;
    private static final int CHUNKS_AHEAD = 4;

    /** Gives the consumer the same rows and the same failure as the source would. */
    @Override
    public void read(Consumer<Import.Row> consumer) {
        BlockingQueue<List<Import.Row>> chunks = new ArrayBlockingQueue<>(CHUNKS_AHEAD);
        FutureTask<Boolean> reading = new FutureTask<>(() -> produce(chunks));
        Thread.ofPlatform().daemon().name("lamina-read-ahead").start(reading);
        try {
            for (List<Import.Row> chunk = chunks.take(); !chunk.isEmpty(); chunk = chunks.take()) {
                chunk.forEach(consumer);
            }
            reading.get();
        } catch (ExecutionException failed) {
            if (failed.getCause() instanceof Error error) {
                throw error;
            }
            throw failed.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(failed);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new LaminaException(Failure.UNAVAILABLE, "The import was interrupted", interrupted);
        } finally {
            reading.cancel(true);
        }
    }

    /** An empty chunk marks the end, also after a failure. */
    private boolean produce(BlockingQueue<List<Import.Row>> chunks) {
        List<Import.Row> rows = new ArrayList<>();
        long[] weight = {0};
        try {
            source.read(row -> {
                rows.add(row);
                weight[0] += ValueSizes.weight(row.document());
                if (rows.size() == ROWS_PER_CHUNK || weight[0] > WEIGHT_PER_CHUNK) {
                    handOver(rows, chunks);
                    weight[0] = 0;
                }
            });
        } finally {
            if (!rows.isEmpty()) {
                handOver(rows, chunks);
            }
            handOver(rows, chunks);
        }
        return true;
    }

    private static void handOver(List<Import.Row> rows, BlockingQueue<List<Import.Row>> chunks) {
        try {
            chunks.put(List.copyOf(rows));
            rows.clear();
        } catch (InterruptedException abandoned) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the consumer has stopped");
        }
    }
}
