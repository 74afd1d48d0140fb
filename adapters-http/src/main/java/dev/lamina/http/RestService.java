package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.Outline;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.http.auth.Logins;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import io.helidon.http.HeaderNames;
import io.helidon.http.HeaderValues;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.webserver.WebServerConfig;
import io.helidon.webserver.http.HttpRules;
import io.helidon.webserver.http.HttpService;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * An API's routes. Register it at any path, as in {@code routing.register("/api", service)}; it answers all requests
 * beneath that path that no earlier route took.
 */
public final class RestService implements HttpService {
    private final Api api;
    private final HttpFilters filters;
    private final Envelope envelope;
    private final Negotiation negotiation;
    private final Monitor monitor;

    private final Shedding shedding;

    private final Function<Request, Reply> pipeline;

    private RestService(Api api, Authentication authentication, HttpFilters filters, HttpFeatures features) {
        this.envelope = features.envelope;
        this.negotiation = new Negotiation(features);
        this.api = api;
        this.filters = filters;
        this.shedding = new Shedding(api.limits(), Runtime.getRuntime().maxMemory());
        if (authentication.isOn()) {
            api.resources().forEach(RestService::requireAccess);
        }
        Optional<Logins> logins = authentication.logins(api);
        List<Authenticator> authenticators = logins.map(login -> login.joining(authentication.authenticators()))
                .orElse(authentication.authenticators());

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
        stages.add(Shedding::stage);
        optional.accept(HttpFilters.Switch.METHOD_OVERRIDE, Stages::methodOverride);
        stages.add(new Gate(authenticators, authentication.tokenInQuery(), filters.rate));
        this.monitor = new Monitor(api, features, authentication, shedding);
        this.pipeline = Stage.chain(
                stages,
                new Router(api, logins, new Descriptions(api, authentication, filters, features), negotiation, monitor)
                        ::answer);
    }

    public static RestService of(Api api) {
        return of(api, Authentication.NONE, HttpFilters.DEFAULT, HttpFeatures.DEFAULT);
    }

    /** @throws StartException when there is authentication and a resource has no access rules, or the login does not fit */
    public static RestService of(Api api, Authentication authentication, HttpFilters filters, HttpFeatures features) {
        return new RestService(api, authentication, filters, features);
    }

    /** The OpenAPI document that such a service gives to one who has every role. It needs no open store. */
    @Internal
    public static ObjectValue openApi(
            Outline outline,
            Authentication authentication,
            HttpFilters filters,
            HttpFeatures features,
            String basePath) {
        return Descriptions.openApi(outline, true, authentication, filters, features, basePath.replaceFirst("/$", ""));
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
        return Tuning.apply(server, api, filters, envelope);
    }

    @Override
    public void routing(HttpRules rules) {
        rules.any(this::handle);
    }

    private void handle(ServerRequest request, ServerResponse response) {
        exchange(request, response, peer -> Target.of(request, peer.prefix(), api.limits()));
    }

    /** Answers a request to the routes of another path, as this service would an unknown one. */
    void notFound(ServerRequest request, ServerResponse response) {
        exchange(request, response, peer -> {
            throw LaminaException.notFound();
        });
    }

    private void exchange(ServerRequest request, ServerResponse response, Function<Peer, Target> target) {
        long began = System.nanoTime();
        String method = request.prologue().method().text();
        RequestHeaders headers = RequestHeaders.of(request.headers());
        Peer peer = Peer.of(request, headers, filters.proxies);
        try (Shedding.Place place = shedding.new Place()) {
            Upload body = new Upload(request, api.limits(), place);
            Outcome outcome = run(method, () -> target.apply(peer), headers, body, peer, place);
            if (body.isBrokenOff()) {
                response.header(HeaderValues.CONNECTION_CLOSE);
            }
            // An answer to a request with no Origin must not be given to one with, so each says that it varies.
            boolean varies = filters.cors.isPresent() && !response.headers().contains(HeaderNames.VARY);
            ReplyWriter writer = new ReplyWriter(request, response, api.limits().clientTimeout(), place::close);
            try {
                writer.send(varies ? outcome.reply().varying("Origin") : outcome.reply());
            } finally {
                monitor.note(() -> new Visit(
                        method,
                        Target.rawPath(request),
                        outcome.target()
                                .flatMap(parsed -> Route.templateOf(api, parsed))
                                .orElse(Visit.UNKNOWN),
                        headers,
                        peer,
                        outcome.reply(),
                        writer.bodyBytes(),
                        System.nanoTime() - began));
            }
            if (body.isBrokenOff()) {
                throw new CloseConnectionException(
                        "the rest of the request's body cannot be told from the next request");
            }
            if (request.headers().containsToken(HeaderValues.CONNECTION_CLOSE)) {
                body.discard();
                throw new CloseConnectionException("the client asked to close the connection");
            }
        }
    }

    /**
     * Answers a request that came by no socket. All is as over HTTP, but for CORS and compressed request bodies.
     *
     * @param target the path and the query, encoded
     * @param answerHeaders is given each header of the answer
     * @return the status
     */
    @Internal
    public int answer(
            String method,
            String target,
            Map<String, String> headers,
            byte[] body,
            BiConsumer<String, String> answerHeaders,
            OutputStream answerBody) {
        Encoding encoding;
        try (Shedding.Place place = shedding.new Place()) {
            encoding = new Encoding(run(
                            method,
                            () -> Target.parse("", target, api.limits()),
                            RequestHeaders.of(headers),
                            new Body.Held(body, api.limits()),
                            new Peer("local", false, ""),
                            place)
                    .reply());
        }
        encoding.forEachHeader(answerHeaders);
        if (encoding.hasBody() && !method.equals("HEAD")) {
            encoding.writeTo(answerBody);
        }
        return encoding.reply().status();
    }

    /** @param target empty when it could not be read */
    private record Outcome(Reply reply, Optional<Target> target) {}

    private Outcome run(
            String method,
            Supplier<Target> parse,
            RequestHeaders headers,
            Body.Source source,
            Peer peer,
            Shedding.Place place) {
        Target target;
        try {
            target = parse.get();
        } catch (RuntimeException wrong) {
            return new Outcome(
                    present(
                            Errors.caught(() -> {
                                throw wrong;
                            }),
                            headers),
                    Optional.empty());
        }
        Body body = new Body(source, headers, negotiation, api.limits(), place);
        Request request = new Request(method, target, headers, body, peer, place, Caller.ANONYMOUS, Optional.empty());
        return new Outcome(present(Errors.caught(() -> pipeline.apply(request)), headers), Optional.of(target));
    }

    /** An envelope is the application's code, and may fail. */
    private Reply present(Reply reply, RequestHeaders headers) {
        return Errors.caught(() -> negotiation.present(reply, headers));
    }
}
