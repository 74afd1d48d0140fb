package dev.lamina.http.auth;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.lamina.Internal;
import dev.lamina.error.Failure;
import dev.lamina.error.RetryLaterException;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.EstimationProbe;
import java.time.Duration;

/**
 * Limits the uses of each key in a period, with a token bucket. The counts belong to this server alone, and the number
 * of keys that it remembers is bounded.
 */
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

    /** Checks the limit as {@link #use} does, but counts no use. */
    void check(String key) {
        EstimationProbe probe = buckets.get(key).estimateAbilityToConsume(1);
        if (!probe.canBeConsumed()) {
            throw new RetryLaterException(
                    Failure.TOO_MANY_REQUESTS, refusal, Duration.ofNanos(probe.getNanosToWaitForRefill()));
        }
    }

    /** Counts one use, even if the key is already over its limit. */
    void charge(String key) {
        buckets.get(key).consumeIgnoringRateLimits(1);
    }
}
