package dev.lamina.http.internal.monitor;

import dev.lamina.http.internal.message.RemoteClient;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.route.Route;

/**
 * A request that has been answered.
 *
 * @param path with no query, which may hold a token or a filter's values
 * @param route as {@link Route#template} gives it
 */
public record CompletedRequest(
        String method,
        String path,
        String route,
        RequestHeaders headers,
        RemoteClient peer,
        Reply reply,
        long bytes,
        long nanos) {
    /** In place of a route or a method that is none. */
    public static final String UNKNOWN = "unknown";
}
