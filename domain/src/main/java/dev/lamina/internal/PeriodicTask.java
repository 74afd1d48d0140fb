package dev.lamina.internal;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A round that is made again and again, on a thread of its own, until that is interrupted. */
public final class PeriodicTask {
    private PeriodicTask() {}

    public static Thread start(String name, Duration pause, Runnable round) {
        long nanos = pause.toNanos();
        return Thread.ofPlatform().daemon().name(name).start(() -> {
            while (!Thread.currentThread().isInterrupted()) {
                try {
                    round.run();
                } catch (OutOfMemoryError full) {
                    // A request has filled the heap for a moment. Timeouts must not end with that.
                }
                LockSupport.parkNanos(nanos);
            }
        });
    }
}
