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

/** Refuses requests at once beyond a number, or beyond the memory that their bodies may take, so that none queue without bound. */
final class Shedding {
    /** A small body is never refused, and touches no shared count. */
    private static final long LEAST_CHARGE = 64 * 1024;

    private final AtomicInteger underWay = new AtomicInteger();
    private final AtomicLong charged = new AtomicLong();
    private final Limits limits;
    private final long heap;

    /** @param heap bodies may take half of it together */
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
        }
        return rest.apply(request);
    }

    private static LaminaException busy(String why) {
        return new RetryLaterException(Failure.UNAVAILABLE, why, Duration.ofSeconds(1));
    }

    /** What one request holds, from its first stage until its answer is on its way. */
    final class Place implements AutoCloseable {
        private boolean taken;
        private long own;
        private long uncharged;

        void take() {
            taken = true;
            if (underWay.incrementAndGet() > limits.of(Limit.CONCURRENT_REQUESTS)) {
                close();
                throw busy("The number of requests under way is " + limits.refusal(Limit.CONCURRENT_REQUESTS));
            }
        }

        /** A body that is nearly alone may have the whole heap, or it could never be sent. */
        void spend(long bytes) {
            uncharged += bytes;
            if (uncharged >= LEAST_CHARGE) {
                long all = charged.addAndGet(uncharged);
                own += uncharged;
                uncharged = 0;
                if (own > heap) {
                    release();
                    throw new LaminaException(
                            Failure.TOO_LARGE,
                            "The body would take more memory than the server's heap of " + (heap >> 20) + " MiB");
                }
                if (all > heap / 2 && all - own > heap / 16) {
                    release();
                    throw busy("Other large bodies take the server's memory for now");
                }
            }
        }

        private void release() {
            if (own > 0) {
                charged.addAndGet(-own);
                own = 0;
            }
        }

        @Override
        public void close() {
            release();
            if (taken) {
                taken = false;
                underWay.decrementAndGet();
            }
        }
    }
}
