package dev.lamina.http.auth;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.lamina.Internal;
import dev.lamina.error.Failure;
import dev.lamina.error.RetryLaterException;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.EstimationProbe;
import java.time.Duration;

/** So many uses in a period for each key, refilled evenly. It is this server's own, and remembers only so many keys. */
@Internal
public final class RateLimiter {
    private static final int MAX_KEYS = 100_000;

    private final LoadingCache<String, Bucket> buckets;
    private final String refusal;

    public RateLimiter(int uses, Duration period, String refusal) {
        this.refusal = refusal;
        this.buckets = Caffeine.newBuilder()
                .maximumSize(MAX_KEYS)
                .expireAfterAccess(period.multipliedBy(2))
                .build(key -> Bucket.builder()
                        .addLimit(limit -> limit.capacity(uses).refillGreedy(uses, period))
                        .build());
    }

    /** @throws RetryLaterException when none is left */
    public void use(String key) {
        while (!buckets.get(key).tryConsume(1)) {
            check(key);
        }
    }

    /** As {@link #use}, and uses nothing. */
    void check(String key) {
        EstimationProbe probe = buckets.get(key).estimateAbilityToConsume(1);
        if (!probe.canBeConsumed()) {
            throw new RetryLaterException(
                    Failure.TOO_MANY_REQUESTS, refusal, Duration.ofNanos(probe.getNanosToWaitForRefill()));
        }
    }

    /** Uses one, on credit if need be. */
    void charge(String key) {
        buckets.get(key).consumeIgnoringRateLimits(1);
    }
}
