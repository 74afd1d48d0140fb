package dev.lamina.http;

import dev.lamina.Internal;
import dev.lamina.error.StartException;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;

/**
 * Runs an HTTP server whose API can be replaced without closing a connection. Each request is answered entirely by the
 * API that was current when it arrived.
 */
@Internal
public final class ReloadableServer implements AutoCloseable {
    /** Helidon's grace period is fixed, so it is set to be long, and {@link #close} applies the current one. */
    private static final Duration LONGEST_GRACE = Duration.ofDays(365);

    private final RestServer server;
    /** Each request holds the read lock, so the write lock pauses the server. */
    private final ReadWriteLock pause = new ReentrantReadWriteLock();

    private volatile Generation current;

    ReloadableServer(RestServer.Builder settings) {
        Generation first = new Generation(settings);
        this.current = first;
        this.server = settings.listen(
                // The service enforces the limit on a body itself. A limit in Helidon could not follow a reload.
                config -> first.service.tune(config).maxPayloadSize(-1).shutdownGracePeriod(LONGEST_GRACE),
                rules -> rules.any(this::handle),
                this::notFound);
    }

    public URI uri() {
        return server.uri();
    }

    /**
     * Sends all further requests to the builder's API, with the builder's authentication, filters and features. The
     * address, TLS, the base path, CORS, the client timeout and the limit on the request line stay as they were at the
     * start, so the caller must check that they are unchanged.
     *
     * @return a future that completes when the last request to the previous API has ended, possibly on its thread
     * @throws StartException when the authentication does not fit the API; the previous API then stays in use
     */
    public synchronized CompletableFuture<?> replace(RestServer.Builder settings) {
        Generation previous = current;
        current = new Generation(settings);
        previous.leave();
        return previous.drained;
    }

    /** Lets running requests finish within their deadline, and leaves the APIs open. */
    @Override
    public void close() {
        Thread stopping = Thread.ofPlatform().daemon().name("lamina-stop").start(server::close);
        try {
            stopping.join(current.grace);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Runs work once all requests in flight have ended. New requests wait until it is done.
     *
     * @throws StartException when a request outlasts the grace period; the work has then not run
     */
    public void whilePaused(Runnable work) {
        try {
            if (!pause.writeLock().tryLock(current.grace.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new StartException(
                        "a request is still running, so the items cannot be migrated now; save the file again");
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new StartException("the server is stopping", interrupted);
        }
        try {
            work.run();
        } finally {
            pause.writeLock().unlock();
        }
    }

    private void handle(ServerRequest request, ServerResponse response) {
        withService(service -> service.handle(request, response));
    }

    private void notFound(ServerRequest request, ServerResponse response) {
        withService(service -> service.notFound(request, response));
    }

    private void withService(Consumer<RestService> exchange) {
        pause.readLock().lock();
        Generation generation = enter();
        try {
            exchange.accept(generation.service);
        } finally {
            generation.leave();
            pause.readLock().unlock();
        }
    }

    /** A generation refuses a request only after it was replaced, so the next attempt finds a newer one. */
    private Generation enter() {
        Generation generation = current;
        while (!generation.tryEnter()) {
            generation = current;
        }
        return generation;
    }

    /** Holds the service of one API, and counts its requests in flight. */
    private static final class Generation {
        final RestService service;
        final Duration grace;
        final CompletableFuture<Boolean> drained = new CompletableFuture<>();

        /** The server counts as one user until it replaces this generation. A count of zero never rises again. */
        private final AtomicInteger users = new AtomicInteger(1);

        Generation(RestServer.Builder settings) {
            this.service = settings.service();
            this.grace = settings.grace();
        }

        boolean tryEnter() {
            return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
        }

        void leave() {
            if (users.decrementAndGet() == 0) {
                drained.complete(true);
            }
        }
    }
}
