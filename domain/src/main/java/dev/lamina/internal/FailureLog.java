package dev.lamina.internal;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * Logs server-side failures. Repeats of the same failure are logged at intervals, with a count of those that were
 * skipped.
 */
public final class FailureLog {
    private static final System.Logger LOG = System.getLogger("dev.lamina.failures");
    private static final FailureLog OF_PROCESS = new FailureLog(InstantSource.system());
    private static final Duration QUIET = Duration.ofSeconds(10);
    private static final int MAX_ORIGINS = 1_000;

    private record Last(Instant logged, long folded) {}

    private final Map<String, Last> byOrigin = new HashMap<>();
    private final InstantSource clock;

    FailureLog(InstantSource clock) {
        this.clock = clock;
    }

    /** Logs a call that failed with 500 or 503, unless it was a planned refusal such as load shedding. */
    public static void ofCall(String what, LaminaException failure) {
        Failure kind = failure.failure();
        if ((kind == Failure.INTERNAL || kind == Failure.UNAVAILABLE) && !(failure instanceof RetryLaterException)) {
            log(what + " failed with " + kind.status(), failure);
        }
    }

    public static void log(String message, Throwable failure) {
        OF_PROCESS
                .admit(failure)
                .ifPresent(folded -> LOG.log(
                        System.Logger.Level.ERROR,
                        message + (folded == 0 ? "" : "; " + folded + " similar failures were not logged"),
                        failure));
    }

    /**
     * Identifies a failure by the class and code location of its root cause, or by a database's error code. The message
     * is not used, because it may differ each time and may quote a value.
     */
    public static String origin(Throwable failure) {
        Throwable deepest = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(100)
                .reduce(failure, (outer, inner) -> inner);
        return deepest instanceof DatabaseException database
                ? database.code()
                : deepest.getClass().getName()
                        + Stream.of(deepest.getStackTrace())
                                .findFirst()
                                .map(frame -> " at " + frame)
                                .orElse("");
    }

    /** @return how many repeats were skipped since the last logged one; empty when this one is to be skipped too */
    synchronized OptionalLong admit(Throwable failure) {
        String origin = origin(failure);
        Instant now = clock.instant();
        Last last = byOrigin.get(origin);
        if (last != null && Duration.between(last.logged(), now).abs().compareTo(QUIET) < 0) {
            byOrigin.put(origin, new Last(last.logged(), last.folded() + 1));
            return OptionalLong.empty();
        }
        if (byOrigin.size() >= MAX_ORIGINS) {
            byOrigin.clear();
        }
        byOrigin.put(origin, new Last(now, 0));
        return OptionalLong.of(last == null ? 0 : last.folded());
    }
}
