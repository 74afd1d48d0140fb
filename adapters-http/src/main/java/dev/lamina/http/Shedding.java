package dev.lamina.http;

import dev.lamina.error.Failure;
import dev.lamina.error.RetryLaterException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** The stage that refuses requests beyond a number at once, so that none queue without bound. */
final class Shedding implements Stage {
    private final AtomicInteger underWay = new AtomicInteger();
    private final Limits limits;

    Shedding(Limits limits) {
        this.limits = limits;
    }

    int underWay() {
        return underWay.get();
    }

    @Override
    public Reply handle(Request request, Function<Request, Reply> rest) {
        // A busy server must not look dead.
        if (request.target().segments().equals(Route.LIVENESS)) {
            return rest.apply(request);
        }
        try {
            if (underWay.incrementAndGet() > limits.of(Limit.CONCURRENT_REQUESTS)) {
                throw new RetryLaterException(
                        Failure.UNAVAILABLE,
                        "The number of requests under way is " + limits.refusal(Limit.CONCURRENT_REQUESTS),
                        Duration.ofSeconds(1));
            }
            return rest.apply(request);
        } finally {
            underWay.decrementAndGet();
        }
    }
}
