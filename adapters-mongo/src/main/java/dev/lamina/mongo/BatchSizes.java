package dev.lamina.mongo;

import dev.lamina.model.Query;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/**
 * Chooses how many documents a find asks for at once, so that concurrent finds do not fill the heap. The server ends a batch
 * only at 16 MB, and the driver holds it twice. So only some finds at a time get full batches. The others get batches that fit
 * the largest document seen in their collection.
 */
final class BatchSizes {
    private static final int FULL = 1_001;
    private static final int DEFAULT_PAGE = 21;
    private static final int SMALLEST_REDUCED = 8;
    private static final int LARGEST_REDUCED = 128;
    private static final int REDUCED_BYTES = 512 * 1024;

    /** Has one permit for each 128 MB of heap. */
    private static final Semaphore FULL_BATCHES =
            new Semaphore(Math.clamp(Runtime.getRuntime().maxMemory() >> 27, 1, 1_000));

    private final AtomicInteger largest = new AtomicInteger();

    /** Runs a find with the batch size for its query. */
    void run(Query query, IntConsumer find) {
        long most = Math.min(
                query.limit().orElse(Long.MAX_VALUE),
                query.filter().ids().map(List::size).orElse(Integer.MAX_VALUE));
        if (query.groups().isEmpty() && most <= DEFAULT_PAGE) {
            find.accept(FULL);
        } else if (FULL_BATCHES.tryAcquire()) {
            try {
                find.accept(FULL);
            } finally {
                FULL_BATCHES.release();
            }
        } else {
            find.accept(reduced());
        }
    }

    private int reduced() {
        int bytes = largest.get();
        return bytes == 0 ? SMALLEST_REDUCED : Math.clamp(REDUCED_BYTES / bytes, SMALLEST_REDUCED, LARGEST_REDUCED);
    }

    void observe(int documentBytes) {
        if (documentBytes > largest.get()) {
            largest.accumulateAndGet(documentBytes, Math::max);
        }
    }
}
