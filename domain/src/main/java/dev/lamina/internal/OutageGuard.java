package dev.lamina.internal;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * Keeps callers from waiting on a database that is down. After a connection fails, one caller at a time tries again,
 * and the others are refused at once.
 */
public final class OutageGuard {
    private final AtomicBoolean probing = new AtomicBoolean();
    private volatile boolean down;

    /**
     * @throws LaminaException when the attempt fails, or while another caller is testing whether the database is back
     */
    public <T> T connect(Supplier<T> attempt) {
        boolean probes = down;
        if (probes && !probing.compareAndSet(false, true)) {
            throw new RetryLaterException(Failure.UNAVAILABLE, "The store is not available", Duration.ofSeconds(1));
        }
        try {
            T connection = attempt.get();
            end();
            return connection;
        } catch (RuntimeException failure) {
            down = true;
            throw new LaminaException(Failure.UNAVAILABLE, "The store is not available", failure);
        } finally {
            if (probes) {
                probing.set(false);
            }
        }
    }

    /** Records that the database is reachable again. */
    public void end() {
        if (down) {
            down = false;
        }
    }
}
