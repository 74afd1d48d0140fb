package dev.lamina.http.internal.limit;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Refuses requests at once beyond a number, or beyond the memory that their bodies may take, so that none queue without bound. */
public final class LoadShedder {
    /** A body that takes less is never refused, and touches no shared count. */
    private static final long MIN_CHARGE = 64 * 1024;

    private static final int SMALL_BODIES_PER_HEAP = 256;
    private static final int MAX_MONITORS = 16;

    private final AtomicInteger underWay = new AtomicInteger();
    private final AtomicInteger monitors = new AtomicInteger();
    private final AtomicLong large = new AtomicLong();
    private final AtomicLong small = new AtomicLong();
    private final Limits limits;
    private final long heap;

    /** @param heap large bodies may take half of it together, and small ones a quarter, so that an upload holds no ordinary write up */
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

    /** What one request holds, from its first stage until its answer is on its way. */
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

        /** These have a bound too, since their credentials may cost a lookup and a password's hash. */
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

        /** A body that is nearly alone may have the whole heap, or it could never be sent. */
        public void reserveMemory(long bytes) {
            unreserved += bytes;
            if (unreserved < MIN_CHARGE) {
                return;
            }
            boolean isLarge = reserved + unreserved > heap / SMALL_BODIES_PER_HEAP;
            if (isLarge && pool.equals(small)) {
                unreserved += reserved;
                release();
                pool = large;
            }
            long all = pool.addAndGet(unreserved);
            reserved += unreserved;
            unreserved = 0;
            if (reserved > heap) {
                release();
                throw new LaminaException(
                        Failure.TOO_LARGE,
                        "The body would take more memory than the server's heap of " + (heap >> 20) + " MiB");
            }
            if (all > heap / (isLarge ? 2 : 4) && all - reserved > heap / 16) {
                release();
                throw busy("Other bodies take the server's memory for now");
            }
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
