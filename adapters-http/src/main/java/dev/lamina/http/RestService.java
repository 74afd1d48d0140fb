package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.error.StartException;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.http.auth.Logins;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import io.helidon.http.HeaderNames;
import io.helidon.http.HeaderValues;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.webserver.WebServerConfig;
import io.helidon.webserver.cors.CorsFeature;
import io.helidon.webserver.http.HttpRules;
import io.helidon.webserver.http.HttpService;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import io.helidon.webserver.http1.Http1Config;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An API's routes. Register it at any path, as in {@code routing.register("/api", service)}; it answers all requests
 * beneath that path that no earlier route took.
 */
public final class RestService implements HttpService {
    /** A body that is somewhat too large is read to its end, so that a client still sending can hear the refusal. */
    private static final int DRAINED_MULTIPLE = 4;

    private static final Set<String> EXPOSED = Set.of(
            "ETag",
            "Location",
            "Content-Location",
            "Link",
            "X-Total",
            "X-Offset",
            "Allow",
            "Accept-Patch",
            "Preference-Applied",
            "Retry-After",
            "WWW-Authenticate",
            "X-Request-Id",
            "Idempotent-Replayed");

    private final Api api;
    private final HttpFilters filters;
    private final Function<Request, Reply> pipeline;

    private RestService(Api api, Authentication authentication, HttpFilters filters) {
        this.api = api;
        this.filters = filters;
        if (authentication.isOn()) {
            api.resources().forEach(RestService::requireAccess);
        }
        Optional<Logins> logins = authentication.logins(api);
        List<Authenticator> authenticators = Stream.concat(authentication.authenticators().stream(), logins.stream())
                .toList();

        // All that happens around a request, from the outside in.
        List<Stage> stages = new ArrayList<>();
        BiConsumer<HttpFilters.Switch, Stage> optional =
                (filter, stage) -> stages.addAll(filters.has(filter) ? List.of(stage) : List.of());
        optional.accept(HttpFilters.Switch.REQUEST_IDS, Stages::requestIds);
        optional.accept(HttpFilters.Switch.SECURITY_HEADERS, Stages::securityHeaders);
        optional.accept(HttpFilters.Switch.COMPRESSION, Stages::compression);
        optional.accept(HttpFilters.Switch.PRETTY, Stages::pretty);
        optional.accept(HttpFilters.Switch.JSONP, Stages::jsonp);
        stages.add(Stages::errors);
        optional.accept(HttpFilters.Switch.METHOD_OVERRIDE, Stages::methodOverride);
        stages.add(new Gate(authenticators, authentication.tokenInQuery(), filters.rate));
        this.pipeline = Stage.chain(stages, new Router(api, logins, authentication.isOn())::answer);
    }

    public static RestService of(Api api) {
        return of(api, Authentication.NONE, HttpFilters.DEFAULT);
    }

    /** @throws StartException when there is authentication and a resource has no access rules, or the login does not fit */
    public static RestService of(Api api, Authentication authentication, HttpFilters filters) {
        return new RestService(api, authentication, filters);
    }

    private static void requireAccess(Resource resource) {
        if (resource.access().isEmpty()) {
            throw new StartException(
                    "with authentication, each resource needs access rules, and " + resource.name() + " has none");
        }
        resource.resources().forEach(RestService::requireAccess);
    }

    /**
     * Sets a server up for what a service cannot do: raw braces and quotes in a query, the limits on the request line and
     * the body, compressed bodies, the shape of the errors that come before routing, and CORS.
     */
    public WebServerConfig.Builder tune(WebServerConfig.Builder server) {
        Limits limits = api.limits();
        filters.cors.ifPresent(cors -> server.addFeature(CorsFeature.builder()
                .addDefaults(false)
                .addPath(path -> path.pathPattern("/*")
                        .allowOrigins(cors.origins())
                        .allowCredentials(cors.credentials())
                        .exposeHeaders(EXPOSED))
                .build()));
        return server.addProtocol(Http1Config.builder()
                        .validatePrologue(false)
                        .maxPrologueLength(limits.of(Limit.REQUEST_LINE_BYTES) + 1)
                        .build())
                .maxPayloadSize((long) DRAINED_MULTIPLE * limits.of(Limit.BODY_BYTES))
                .contentEncoding(new Decompression())
                .directHandlers(EarlyErrors.handlers(limits))
                .connectionOptions(socket -> socket.tcpNoDelay(true));
    }

    @Override
    public void routing(HttpRules rules) {
        rules.any(this::handle);
    }

    private void handle(ServerRequest request, ServerResponse response) {
        Body body = new Body(request, api.limits());
        Reply reply = Errors.caught(() -> {
            RequestHeaders headers = RequestHeaders.of(request.headers());
            Peer peer = Peer.of(request, headers, filters.proxies);
            Target target = Target.of(request, peer.prefix(), api.limits());
            return pipeline.apply(new Request(
                    request.prologue().method().text(),
                    target,
                    headers,
                    body,
                    peer,
                    Caller.ANONYMOUS,
                    Optional.empty()));
        });
        if (body.isBrokenOff()) {
            response.header(HeaderValues.CONNECTION_CLOSE);
        }
        // An answer to a request with no Origin must not be given to one with, so each says that it varies.
        boolean varies = filters.cors.isPresent() && !response.headers().contains(HeaderNames.VARY);
        ReplyWriter.write(varies ? reply.varying("Origin") : reply, request, response);
        if (body.isBrokenOff()) {
            throw new CloseConnectionException("the rest of the request's body cannot be told from the next request");
        }
    }
}
