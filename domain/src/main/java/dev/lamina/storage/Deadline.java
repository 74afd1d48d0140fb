package dev.lamina.storage;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Represents the time at which a call gives up. */
public final class Deadline {
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private final Duration allowed;
    private final long end;

    private Deadline(Duration allowed) {
        this.allowed = allowed;
        this.end = System.nanoTime() + allowed.toNanos();
    }

    public static Deadline after(Duration allowed) {
        return new Deadline(allowed.compareTo(LONGEST) > 0 ? LONGEST : allowed);
    }

    /** Returns a deadline that never passes. */
    public static Deadline none() {
        return new Deadline(LONGEST);
    }

    /** Negative once it has passed. */
    public Duration remaining() {
        return Duration.ofNanos(end - System.nanoTime());
    }

    public boolean hasPassed() {
        return end - System.nanoTime() <= 0;
    }

    /** @throws LaminaException once it has passed */
    public void check() {
        if (hasPassed()) {
            throw exceeded();
        }
    }

    /** Returns the failure of a call that ran out of time. */
    public LaminaException exceeded() {
        return new LaminaException(
                Failure.DEADLINE_EXCEEDED, "The deadline of " + allowed.toMillis() + " ms passed (timeouts.request)");
    }

    /**
     * Waits before a retry, for a random time that grows with the number of tries. It throws if the deadline has
     * passed.
     */
    public void backOff(int tries) {
        check();
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(100_000L << Math.min(tries, 8)));
    }

    /** Represents a wait with a time limit, such as for a lock. */
    @FunctionalInterface
    public interface Wait {
        boolean succeeds(long time, TimeUnit unit) throws InterruptedException;
    }

    /** @throws LaminaException unless the wait succeeds in time */
    public void await(Wait wait) {
        check();
        try {
            if (!wait.succeeds(end - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                throw exceeded();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new LaminaException(Failure.UNAVAILABLE, "The call was interrupted", interrupted);
        }
    }
}
