package dev.lamina.app.serve;

import dev.lamina.Api;
import dev.lamina.internal.FailureLog;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Holds the current API and those that still answer requests, and closes each of them once. */
final class ApisInUse implements AutoCloseable {
    private final Set<Api> open = new HashSet<>();

    synchronized void add(Api api) {
        open.add(api);
    }

    /** Closes an API on a thread of its own, so that its last request does not wait for the database. */
    void closeAfter(CompletableFuture<?> drained, Api api) {
        Thread.ofPlatform().daemon().name("lamina-close").start(() -> {
            drained.join();
            close(api);
        });
    }

    private synchronized void close(Api api) {
        try {
            if (open.remove(api)) {
                api.close();
            }
        } catch (RuntimeException failure) {
            FailureLog.log("The stores of a definition could not be closed", failure);
        }
    }

    @Override
    public synchronized void close() {
        List.copyOf(open).forEach(this::close);
    }
}
