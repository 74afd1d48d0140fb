package dev.lamina.http;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Refuses requests at once beyond a number, or beyond the memory that their bodies may take, so that none queue without bound. */
final class Shedding {
    /** A body that takes less is never refused, and touches no shared count. */
    private static final long LEAST_CHARGE = 64 * 1024;

    private static final int SMALL_BODIES_PER_HEAP = 256;
    private static final int MOST_MONITORS = 16;

    private final AtomicInteger underWay = new AtomicInteger();
    private final AtomicInteger monitors = new AtomicInteger();
    private final AtomicLong large = new AtomicLong();
    private final AtomicLong small = new AtomicLong();
    private final Limits limits;
    private final long heap;

    /** @param heap large bodies may take half of it together, and small ones a quarter, so that an upload holds no ordinary write up */
    Shedding(Limits limits, long heap) {
        this.limits = limits;
        this.heap = heap;
    }

    int underWay() {
        return underWay.get();
    }

    /** A busy server must not look dead, and must show how busy it is. */
    static Reply stage(Request request, Function<Request, Reply> rest) {
        if (!Route.isForMonitors(request.target())) {
            request.place().take();
        } else if (!Route.isHealth(request.target())) {
            request.place().takeForMonitor();
        }
        return rest.apply(request);
    }

    private static LaminaException busy(String why) {
        return new RetryLaterException(Failure.UNAVAILABLE, why, Duration.ofSeconds(1));
    }

    /** What one request holds, from its first stage until its answer is on its way. */
    final class Place implements AutoCloseable {
        private @Nullable AtomicInteger counted;
        private AtomicLong room = small;
        private long own;
        private long uncharged;

        void take() {
            if (!takeOf(underWay, limits.of(Limit.CONCURRENT_REQUESTS))) {
                throw busy("The number of requests under way is " + limits.refusal(Limit.CONCURRENT_REQUESTS));
            }
        }

        /** These have a bound too, since their credentials may cost a lookup and a password's hash. */
        void takeForMonitor() {
            if (!takeOf(monitors, MOST_MONITORS)) {
                throw busy("More than " + MOST_MONITORS + " requests for metrics or logs are under way");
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
        void spend(long bytes) {
            uncharged += bytes;
            if (uncharged < LEAST_CHARGE) {
                return;
            }
            boolean isLarge = own + uncharged > heap / SMALL_BODIES_PER_HEAP;
            if (isLarge && room.equals(small)) {
                uncharged += own;
                release();
                room = large;
            }
            long all = room.addAndGet(uncharged);
            own += uncharged;
            uncharged = 0;
            if (own > heap) {
                release();
                throw new LaminaException(
                        Failure.TOO_LARGE,
                        "The body would take more memory than the server's heap of " + (heap >> 20) + " MiB");
            }
            if (all > heap / (isLarge ? 2 : 4) && all - own > heap / 16) {
                release();
                throw busy("Other bodies take the server's memory for now");
            }
        }

        private void release() {
            if (own > 0) {
                room.addAndGet(-own);
                own = 0;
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
