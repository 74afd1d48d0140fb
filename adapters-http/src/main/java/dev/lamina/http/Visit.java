package dev.lamina.http;

/**
 * A request that has been answered.
 *
 * @param path with no query, which may hold a token or a filter's values
 * @param route as {@link Route#templateOf} gives it
 */
record Visit(
        String method,
        String path,
        String route,
        RequestHeaders headers,
        Peer peer,
        Reply reply,
        long bytes,
        long nanos) {
    /** In place of a route or a method that is none. */
    static final String UNKNOWN = "unknown";
}
