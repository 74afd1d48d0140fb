package dev.lamina.http.internal.server;

import dev.lamina.http.internal.limit.ClientTimeout;
import io.helidon.http.HeaderValues;
import io.helidon.http.Headers;
import io.helidon.http.HttpPrologue;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.webserver.ConnectionContext;
import io.helidon.webserver.http1.Http1ConnectionListener;
import java.time.Duration;

/**
 * Watches the line and the headers of each request on a connection, which may be for another service. It has two tasks,
 * because Helidon 4.5 calls no listener at all when it is given several.
 */
final class RequestHeadListener implements Http1ConnectionListener {
    /** Helidon gives each connection a thread of its own. */
    private static final ThreadLocal<Boolean> IS_CLOSING = ThreadLocal.withInitial(() -> false);

    private final Duration allowed;

    /** @param allowed the time that a client has for the headers */
    RequestHeadListener(Duration allowed) {
        this.allowed = allowed;
    }

    @Override
    public void prologue(ConnectionContext context, HttpPrologue prologue) {
        // Helidon keeps reading after "Connection: close", and would take a body that nobody read for the next request.
        if (IS_CLOSING.get()) {
            throw new CloseConnectionException("the previous request asked to close the connection");
        }
        ClientTimeout.ofThread().awaitHeaders(allowed);
    }

    @Override
    public void headers(ConnectionContext context, Headers headers) {
        ClientTimeout.ofThread().end();
        IS_CLOSING.set(headers.containsToken(HeaderValues.CONNECTION_CLOSE));
    }
}
