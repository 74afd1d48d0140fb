package dev.lamina.http.internal.route;

import dev.lamina.http.HttpFeatures;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.internal.Lists;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Describes the routes that belong to no resource: the path, the methods, and the setting that turns each on. */
public enum ServerRoute implements Route {
    INDEX("/", Switch.ALWAYS, "GET", "HEAD"),
    HEALTH("/_health", Switch.ALWAYS, "GET", "HEAD"),
    LIVENESS("/_health/live", Switch.ALWAYS, "GET", "HEAD"),
    METRICS("/_metrics", (features, authentication) -> features.hasMetrics(), "GET", "HEAD"),
    LOGS("/_logs", (features, authentication) -> authentication.isOn(), "GET", "HEAD", "PUT"),
    LOGIN("/_login", (features, authentication) -> authentication.login().isPresent(), "POST"),
    BATCH("/_batch", Switch.ALWAYS, "POST"),
    OPENAPI("/openapi.json", Switch.ALWAYS, "GET", "HEAD"),
    GRAPHQL("/graphql", (features, authentication) -> features.graphql().isPresent(), "GET", "HEAD", "POST"),
    UI("/_ui", (features, authentication) -> features.hasUi(), "GET", "HEAD"),
    DOCS("/_docs", (features, authentication) -> features.hasDocs(), "GET", "HEAD");

    private static final Map<List<String>, ServerRoute> BY_SEGMENTS =
            Stream.of(values()).collect(Collectors.toUnmodifiableMap(ServerRoute::segments, route -> route));

    private final String path;

    @SuppressWarnings("ImmutableEnumChecker") // Each is a lambda without state.
    private final Switch isOn;

    @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
    private final List<String> methods;

    private interface Switch {
        Switch ALWAYS = (features, authentication) -> true;

        boolean test(HttpFeatures features, Authentication authentication);
    }

    ServerRoute(String path, Switch isOn, String... methods) {
        this.path = path;
        this.isOn = isOn;
        this.methods = Lists.plus(List.of(methods), "OPTIONS");
    }

    static Optional<ServerRoute> at(List<String> segments) {
        return Optional.ofNullable(BY_SEGMENTS.get(segments));
    }

    private List<String> segments() {
        return path.equals("/") ? List.of() : List.of(path.substring(1).split("/", -1));
    }

    @Override
    public String template() {
        return path;
    }

    @Override
    public List<String> methods() {
        return methods;
    }

    @Override
    public boolean isOn(HttpFeatures features, Authentication authentication) {
        return isOn.test(features, authentication);
    }

    public static boolean isHealthCheck(RequestTarget target) {
        return at(target.segments())
                .filter(route -> route == HEALTH || route == LIVENESS)
                .isPresent();
    }

    /** Tells whether the request asks about this process only, and so needs no store. */
    public static boolean isForMonitors(RequestTarget target) {
        return at(target.segments())
                .filter(route -> route == METRICS || route == LOGS || route == LIVENESS)
                .isPresent();
    }
}
