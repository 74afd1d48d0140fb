package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.Outline;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.auth.Authenticator;
import dev.lamina.http.auth.Logins;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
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
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * An API's routes. Register it at any path, as in {@code routing.register("/api", service)}; it answers all requests
 * beneath that path that no earlier route took.
 */
public final class RestService implements HttpService {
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
            "Idempotent-Replayed",
            "Accept-Ranges",
            "Content-Range",
            "Content-Disposition",
            "Tus-Resumable",
            "Tus-Version",
            "Tus-Extension",
            "Tus-Max-Size",
            "Upload-Offset",
            "Upload-Length",
            "Upload-Expires");

    private final Api api;
    private final HttpFilters filters;
    private final Envelope envelope;
    private final Negotiation negotiation;
    private final Monitor monitor;

    /** Only then is it known when the next request has come, which may be for another service. */
    private volatile boolean isTuned;

    private final Function<Request, Reply> pipeline;

    private RestService(Api api, Authentication authentication, HttpFilters filters, HttpFeatures features) {
        this.envelope = features.envelope;
        this.negotiation = new Negotiation(features);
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
        Shedding shedding = new Shedding(api.limits());
        stages.add(shedding);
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
        isTuned = true;
        Limits limits = api.limits();
        // Blobs have limits of their own, which are kept as they are read.
        boolean hasBlobs = api.blobStore().isPresent();
        filters.cors.ifPresent(cors -> server.addFeature(CorsFeature.builder()
                .addDefaults(false)
                .addPath(path -> path.pathPattern("/*")
                        .allowOrigins(cors.origins())
                        .allowCredentials(cors.credentials())
                        .exposeHeaders(EXPOSED))
                .build()));
        return server.addProtocol(Http1Config.builder()
                        .validatePrologue(false)
                        .addReceiveListener(Patience.forHeaders(limits.clientTimeout()))
                        .maxPrologueLength(limits.of(Limit.REQUEST_LINE_BYTES) + 1)
                        .build())
                .maxPayloadSize(hasBlobs ? -1 : Upload.drained(limits))
                .contentEncoding(new Decompression())
                .directHandlers(EarlyErrors.handlers(limits, envelope))
                // This is for a connection that has sent nothing yet.
                .idleConnectionTimeout(limits.clientTimeout())
                .idleConnectionPeriod(limits.clientTimeout())
                .connectionOptions(socket -> socket.tcpNoDelay(true));
    }

    @Override
    public void routing(HttpRules rules) {
        rules.any(this::handle);
    }

    private void handle(ServerRequest request, ServerResponse response) {

        long began = System.nanoTime();
        String method = request.prologue().method().text();
        AtomicReference<Target> parsed = new AtomicReference<>();
        Upload body = new Upload(request, api.limits());
        RequestHeaders headers = RequestHeaders.of(request.headers());
        Peer peer = Peer.of(request, headers, filters.proxies);
        Reply reply = reply(
                method,
                () -> parsed.updateAndGet(none -> Target.of(request, peer.prefix(), api.limits())),
                headers,
                body::bytes,
                body::stream,
                peer);
        if (body.isBrokenOff()) {
            response.header(HeaderValues.CONNECTION_CLOSE);
        }
        // An answer to a request with no Origin must not be given to one with, so each says that it varies.
        boolean varies = filters.cors.isPresent() && !response.headers().contains(HeaderNames.VARY);
        try {
            ReplyWriter.write(
                    varies ? reply.varying("Origin") : reply,
                    request,
                    response,
                    api.limits().clientTimeout());
        } catch (UncheckedIOException | LaminaException halfway) {
            // The status is chosen, so only the end of the connection can tell the client.
            throw new CloseConnectionException("the answer could not be completed", halfway);
        } finally {
            if (!isTuned) {
                Patience.ofThread().end();
            }
            Target target = parsed.get();
            String route = target == null ? Templates.UNKNOWN : Templates.of(api.resources(), target.segments());
            monitor.note(new Visit(
                    method,
                    request.prologue().uriPath().absolute().rawPath(),
                    route,
                    headers,
                    peer,
                    reply,
                    response.bytesWritten(),
                    System.nanoTime() - began));
        }
        if (body.isBrokenOff()) {
            throw new CloseConnectionException("the rest of the request's body cannot be told from the next request");
        }
    }

    /** Answers a request to the routes of another path, as this service would an unknown one. */
    void notFound(ServerRequest request, ServerResponse response) {
        ReplyWriter.write(
                negotiation.present(Errors.reply(LaminaException.notFound()), RequestHeaders.of(request.headers())),
                request,
                response,
                api.limits().clientTimeout());
    }

    /**
     * Answers a request that came by no socket. All is as over HTTP, but for CORS and compressed request bodies.
     *
     * @param target the path and the query, encoded
     * @param answerHeaders is given each header of the answer
     * @return the status
     */
    public int answer(
            String method,
            String target,
            Map<String, String> headers,
            byte[] body,
            BiConsumer<String, String> answerHeaders,
            OutputStream answerBody) {
        Supplier<byte[]> limited = () -> {
            if (body.length > api.limits().of(Limit.BODY_BYTES)) {
                throw Errors.bodyTooLarge(api.limits());
            }
            return body;
        };
        Encoding encoding = new Encoding(reply(
                method,
                () -> Target.parse("", target, api.limits()),
                RequestHeaders.of(headers),
                limited,
                () -> new ByteArrayInputStream(body),
                new Peer("local", false, "")));
        encoding.forEachHeader(answerHeaders);
        if (encoding.hasBody() && !method.equals("HEAD")) {
            encoding.writeTo(answerBody);
        }
        return encoding.reply().status();
    }

    private Reply reply(
            String method,
            Supplier<Target> target,
            RequestHeaders headers,
            Supplier<byte[]> bytes,
            Supplier<InputStream> stream,
            Peer peer) {
        Body body = new Body(bytes, stream, headers, negotiation, api.limits());
        Reply reply = Errors.caught(() -> pipeline.apply(
                new Request(method, target.get(), headers, body, peer, Caller.ANONYMOUS, Optional.empty())));
        // An envelope is the application's code, and may fail.
        return Errors.caught(() -> negotiation.present(reply, headers));
    }
}
