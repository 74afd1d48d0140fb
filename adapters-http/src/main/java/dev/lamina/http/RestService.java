package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.ApiOutline;
import dev.lamina.Internal;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.http.auth.LoginService;
import dev.lamina.http.internal.handler.DescriptionHandler;
import dev.lamina.http.internal.handler.Router;
import dev.lamina.http.internal.limit.LoadShedder;
import dev.lamina.http.internal.message.ContentNegotiation;
import dev.lamina.http.internal.message.DecodedBody;
import dev.lamina.http.internal.message.EncodedReply;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.http.internal.message.RemoteClient;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.http.internal.monitor.CompletedRequest;
import dev.lamina.http.internal.monitor.RequestMonitor;
import dev.lamina.http.internal.route.RouteParser;
import dev.lamina.http.internal.server.HelidonSettings;
import dev.lamina.http.internal.server.LimitedBodyReader;
import dev.lamina.http.internal.server.ReplyWriter;
import dev.lamina.http.internal.stage.AuthenticationStage;
import dev.lamina.http.internal.stage.Stage;
import dev.lamina.http.internal.stage.Stages;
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
 * Serves an API's routes as a Helidon service. Register it at any path, as in {@code routing.register("/api",
 * service)}. It answers all requests under that path that no earlier route took.
 */
public final class RestService implements HttpService {
    private final Api api;
    private final HttpFilters filters;
    private final Envelope envelope;
    private final ContentNegotiation negotiation;
    private final RequestMonitor monitor;

    private final LoadShedder shedder;

    private final Function<Request, Reply> pipeline;

    private RestService(Api api, Authentication authentication, HttpFilters filters, HttpFeatures features) {
        this.envelope = features.envelope();
        this.negotiation = new ContentNegotiation(features);
        this.api = api;
        this.filters = filters;
        this.shedder = new LoadShedder(api.limits(), Runtime.getRuntime().maxMemory());
        if (authentication.isOn()) {
            api.resources().forEach(RestService::requireAccess);
        }
        Optional<LoginService> logins = authentication.logins(api);
        List<Authenticator> authenticators = logins.map(login -> login.joining(authentication.authenticators()))
                .orElse(authentication.authenticators());

        // These are the stages around a request, from the outside in.
        List<Stage> stages = new ArrayList<>();
        BiConsumer<HttpFilters.Switch, Stage> optional =
                (filter, stage) -> stages.addAll(filters.has(filter) ? List.of(stage) : List.of());
        optional.accept(HttpFilters.Switch.REQUEST_IDS, Stages::requestIds);
        optional.accept(HttpFilters.Switch.SECURITY_HEADERS, Stages::securityHeaders);
        optional.accept(HttpFilters.Switch.COMPRESSION, Stages::compression);
        optional.accept(HttpFilters.Switch.PRETTY, Stages::pretty);
        optional.accept(HttpFilters.Switch.JSONP, Stages::jsonp);
        stages.add(Stages::errors);
        stages.add(Stages::loadShedding);
        optional.accept(HttpFilters.Switch.METHOD_OVERRIDE, Stages::methodOverride);
        stages.add(new AuthenticationStage(authenticators, authentication.tokenInQuery(), filters.rate()));
        this.monitor = new RequestMonitor(api, features, authentication, shedder);
        this.pipeline = Stage.chain(
                stages,
                new Router(
                        api,
                        logins,
                        new DescriptionHandler(api, authentication, filters, features),
                        negotiation,
                        monitor)::answer);
    }

    public static RestService of(Api api) {
        return of(api, Authentication.NONE, HttpFilters.DEFAULT, HttpFeatures.DEFAULT);
    }

    /** @throws StartException when there is authentication and a resource has no access rules, or the login does not fit */
    public static RestService of(Api api, Authentication authentication, HttpFilters filters, HttpFeatures features) {
        return new RestService(api, authentication, filters, features);
    }

    /** Returns the OpenAPI document that the service would give a caller who has every role. It needs no open store. */
    @Internal
    public static ObjectValue openApi(
            ApiOutline outline,
            Authentication authentication,
            HttpFilters filters,
            HttpFeatures features,
            String basePath) {
        return DescriptionHandler.openApi(
                outline, true, authentication, filters, features, basePath.replaceFirst("/$", ""));
    }

    private static void requireAccess(Resource resource) {
        if (resource.access().isEmpty()) {
            throw new StartException(
                    "with authentication, each resource needs access rules, and " + resource.name() + " has none");
        }
        resource.resources().forEach(RestService::requireAccess);
    }

    /**
     * Applies the server settings that a service cannot set itself. They cover raw braces and quotes in a query, the
     * limits on the request line and the body, compressed bodies, the format of errors before routing, and CORS.
     */
    public WebServerConfig.Builder tune(WebServerConfig.Builder server) {
        return HelidonSettings.apply(server, api, filters, envelope);
    }

    @Override
    public void routing(HttpRules rules) {
        rules.any(this::handle);
    }

    void handle(ServerRequest request, ServerResponse response) {
        exchange(request, response, remoteClient -> RequestTarget.of(request, remoteClient.prefix(), api.limits()));
    }

    /** Answers a request outside this service's path with the service's own 404. */
    void notFound(ServerRequest request, ServerResponse response) {
        exchange(request, response, remoteClient -> {
            throw LaminaException.notFound();
        });
    }

    private void exchange(
            ServerRequest request, ServerResponse response, Function<RemoteClient, RequestTarget> target) {
        long began = System.nanoTime();
        String method = request.prologue().method().text();
        RequestHeaders headers = RequestHeaders.of(request.headers());
        RemoteClient remoteClient = RemoteClient.of(request, headers, filters.proxies());
        try (LoadShedder.Permit permit = shedder.new Permit()) {
            LimitedBodyReader body = new LimitedBodyReader(request, api.limits(), permit);
            Outcome outcome = run(method, () -> target.apply(remoteClient), headers, body, remoteClient, permit);
            if (body.isBrokenOff()) {
                response.header(HeaderValues.CONNECTION_CLOSE);
            }
            // A cache must not give the answer to a request without Origin to a request with one, so every answer has
            // Vary.
            boolean varies = filters.cors().isPresent() && !response.headers().contains(HeaderNames.VARY);
            ReplyWriter writer = new ReplyWriter(request, response, api.limits().clientTimeout(), permit::close);
            try {
                writer.send(varies ? outcome.reply().varying("Origin") : outcome.reply());
            } finally {
                monitor.record(() -> new CompletedRequest(
                        method,
                        RequestTarget.rawPath(request),
                        outcome.target()
                                .flatMap(parsed -> RouteParser.templateOf(api, parsed))
                                .orElse(CompletedRequest.UNKNOWN),
                        headers,
                        remoteClient,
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
     * Answers a request without a socket. Everything works as over HTTP, except CORS and compressed request bodies.
     *
     * @param target the path and the query, encoded
     * @param answerHeaders receives each header of the answer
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
        EncodedReply encoding;
        try (LoadShedder.Permit permit = shedder.new Permit()) {
            encoding = new EncodedReply(run(
                            method,
                            () -> RequestTarget.parse("", target, api.limits()),
                            RequestHeaders.of(headers),
                            new DecodedBody.Held(body, api.limits()),
                            new RemoteClient("local", false, ""),
                            permit)
                    .reply());
        }
        encoding.forEachHeader(answerHeaders);
        if (encoding.hasBody() && !method.equals("HEAD")) {
            encoding.writeTo(answerBody);
        }
        return encoding.reply().status();
    }

    /** @param target empty when it could not be read */
    private record Outcome(Reply reply, Optional<RequestTarget> target) {}

    private Outcome run(
            String method,
            Supplier<RequestTarget> parse,
            RequestHeaders headers,
            DecodedBody.Source source,
            RemoteClient remoteClient,
            LoadShedder.Permit permit) {
        RequestTarget target;
        try {
            target = parse.get();
        } catch (RuntimeException wrong) {
            return new Outcome(
                    present(
                            ErrorReplies.caught(() -> {
                                throw wrong;
                            }),
                            headers),
                    Optional.empty());
        }
        DecodedBody body = new DecodedBody(source, headers, negotiation, api.limits(), permit);
        Request request =
                new Request(method, target, headers, body, remoteClient, permit, Caller.ANONYMOUS, Optional.empty());
        return new Outcome(present(ErrorReplies.caught(() -> pipeline.apply(request)), headers), Optional.of(target));
    }

    /** An envelope is the application's code, and may fail. */
    private Reply present(Reply reply, RequestHeaders headers) {
        return ErrorReplies.caught(() -> negotiation.present(reply, headers));
    }
}
