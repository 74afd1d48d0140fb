package dev.lamina.http.internal.monitor;

import dev.lamina.http.internal.message.RemoteClient;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.route.Route;

/**
 * Describes a request that has been answered, for metrics and the access log.
 *
 * @param path the path without the query, because a query may hold a token or a filter's values
 * @param route the route's {@link Route#template}
 */
public record CompletedRequest(
        String method,
        String path,
        String route,
        RequestHeaders headers,
        RemoteClient remoteClient,
        Reply reply,
        long bytes,
        long nanos) {
    /** This label replaces an unknown route or method. */
    public static final String UNKNOWN = "unknown";
}
