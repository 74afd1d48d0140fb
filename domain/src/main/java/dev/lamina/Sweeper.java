package dev.lamina;

import dev.lamina.internal.FailureLog;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Runs the sweep of expired items periodically on its own thread, until it is closed. */
final class Sweeper implements AutoCloseable {

    private final CountDownLatch closed = new CountDownLatch(1);

    void start(Duration interval, Runnable sweep) {
        Thread.ofVirtual().name("lamina-sweeper").start(() -> {
            while (pause(interval)) {
                try {
                    sweep.run();
                } catch (RuntimeException | OutOfMemoryError failure) {
                    if (closed.getCount() > 0) {
                        FailureLog.log("A sweep failed", failure);
                    }
                }
            }
        });
    }

    /** A random part of the pause keeps servers that started together from sweeping together. */
    private boolean pause(Duration interval) {
        try {
            return !closed.await(
                    interval.toMillis() - ThreadLocalRandom.current().nextLong(interval.toMillis() / 4 + 1),
                    TimeUnit.MILLISECONDS);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public void close() {
        closed.countDown();
    }
}
