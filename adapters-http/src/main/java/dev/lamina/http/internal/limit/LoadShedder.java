package dev.lamina.http.internal.limit;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Refuses requests at once when too many are running or their bodies and answers take too much memory, so that requests never queue
 * without limit.
 */
public final class LoadShedder {
    /** A request that holds less than this is never refused, and updates no shared counter. */
    private static final long MIN_CHARGE = 64 * 1024;

    private static final int SMALL_REQUESTS_PER_HEAP = 256;
    private static final int MAX_MONITORS = 16;

    private final AtomicInteger underWay = new AtomicInteger();
    private final AtomicInteger monitors = new AtomicInteger();
    private final AtomicLong large = new AtomicLong();
    private final AtomicLong small = new AtomicLong();
    private final Limits limits;
    private final long heap;

    /**
     * @param heap the heap size. Large bodies and answers may together take half of it and small ones a quarter, so that a large
     *     upload does not block ordinary writes
     */
    public LoadShedder(Limits limits, long heap) {
        this.limits = limits;
        this.heap = heap;
    }

    public int underWay() {
        return underWay.get();
    }

    private static LaminaException busy(String why) {
        return new RetryLaterException(Failure.UNAVAILABLE, why, Duration.ofSeconds(1));
    }

    /** Holds the slot and the memory of one request, from its first stage until its answer is being sent. */
    public final class Permit implements AutoCloseable {
        private @Nullable AtomicInteger counted;
        private AtomicLong pool = small;
        private long reserved;
        private long unreserved;

        public void take() {
            if (!takeOf(underWay, limits.of(Limit.CONCURRENT_REQUESTS))) {
                throw busy("The number of requests under way is " + limits.refusal(Limit.CONCURRENT_REQUESTS));
            }
        }

        /**
         * Requests for metrics and logs have their own limit, because checking their credentials may cost a lookup and
         * a password hash.
         */
        public void takeForMonitor() {
            if (!takeOf(monitors, MAX_MONITORS)) {
                throw busy("More than " + MAX_MONITORS + " requests for metrics or logs are under way");
            }
        }

        private boolean takeOf(AtomicInteger count, int most) {
            counted = count;
            boolean isFree = count.incrementAndGet() <= most;
            if (!isFree) {
                close();
            }
            return isFree;
        }

        /**
         * A body may use the whole heap when almost no others are in memory. Otherwise a very large body could never be
         * sent.
         */
        public void reserveMemory(long bytes) {
            long all = charge(bytes);
            if (reserved > heap) {
                release();
                throw new LaminaException(
                        Failure.TOO_LARGE,
                        "The body would take more memory than the server's heap of " + (heap >> 20) + " MiB");
            }
            if (all > capacityOfPool() && all - reserved > heap / 16) {
                release();
                throw busy("Other requests' bodies are using the server's memory; try again later");
            }
        }

        /**
         * Answers grow side by side. When they fill their pool, the one that holds most of it may go on, so that one of them
         * is always completed.
         */
        public void reserveForAnswer(long bytes) {
            long all = charge(bytes);
            long most = heap / 5 * 4;
            if (all > 0 && reserved > most) {
                release();
                throw LaminaException.invalidParameters(Issues.of(
                        "limit",
                        "the answer would not fit in the server's heap of " + (heap >> 20)
                                + " MiB; ask for fewer items or embeds"));
            }
            if (all > most || (all > capacityOfPool() && reserved < all / 2)) {
                release();
                throw busy(
                        "Other requests' answers are using the server's memory; try again later, or ask for fewer items");
            }
        }

        /** Returns how much all requests have reserved in this one's pool, or 0 if the bytes are too few to count yet. Freed bytes stay reserved, and cover later ones. */
        private long charge(long bytes) {
            unreserved += bytes;
            if (unreserved < MIN_CHARGE) {
                return 0;
            }
            if (reserved + unreserved > heap / SMALL_REQUESTS_PER_HEAP && pool.equals(small)) {
                unreserved += reserved;
                release();
                pool = large;
            }
            long all = pool.addAndGet(unreserved);
            reserved += unreserved;
            unreserved = 0;
            return all;
        }

        private long capacityOfPool() {
            return heap / (pool.equals(large) ? 2 : 4);
        }

        private void release() {
            if (reserved > 0) {
                pool.addAndGet(-reserved);
                reserved = 0;
            }
        }

        @Override
        public void close() {
            release();
            if (counted != null) {
                counted.decrementAndGet();
                counted = null;
            }
        }
    }
}
