package dev.lamina.internal;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Runs a task periodically on its own thread, until the thread is interrupted. */
public final class PeriodicTask {
    private PeriodicTask() {}

    public static Thread start(String name, Duration pause, Runnable round) {
        long nanos = pause.toNanos();
        return Thread.ofPlatform().daemon().name(name).start(() -> {
            while (!Thread.currentThread().isInterrupted()) {
                try {
                    round.run();
                } catch (OutOfMemoryError full) {
                    // One request can fill the heap for a moment. The task enforces timeouts, so it must survive that.
                }
                LockSupport.parkNanos(nanos);
            }
        });
    }
}
