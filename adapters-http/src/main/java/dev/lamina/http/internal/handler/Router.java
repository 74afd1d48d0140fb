package dev.lamina.http.internal.handler;

import dev.lamina.Api;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.auth.ApiKeys;
import dev.lamina.http.auth.LoginService;
import dev.lamina.http.internal.blob.BlobHandler;
import dev.lamina.http.internal.blob.TusHandler;
import dev.lamina.http.internal.message.ContentNegotiation;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.http.internal.message.MediaType;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.monitor.RequestMonitor;
import dev.lamina.http.internal.route.Replies;
import dev.lamina.http.internal.route.Route;
import dev.lamina.http.internal.route.RouteParser;
import dev.lamina.http.internal.route.ServerRoute;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Validator;
import dev.lamina.value.Kind;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the route of a request, checks its method, and passes it to the route's handler. */
public record Router(
        Api api,
        Optional<LoginService> logins,
        DescriptionHandler descriptions,
        ContentNegotiation negotiation,
        RequestMonitor monitor) {
    public Reply answer(Request sent) {
        Route route = RouteParser.parse(api, sent);
        Request request = route instanceof Route.Blob upload ? TusHandler.withIntendedMethod(sent, upload) : sent;
        if (!route.isOn(descriptions.features(), descriptions.authentication())) {
            throw LaminaException.notFound();
        }
        if (request.method().equals("OPTIONS")) {
            Reply options = Reply.empty(204).with("Allow", String.join(", ", route.methods()));
            return route instanceof Route.Blob blob
                    ? TusHandler.offered(options, blob)
                    : withAcceptPatch(route, options);
        }
        try {
            requireMethod(request, route);
            request.body()
                    .expect(() -> bodyShape(route, request), request.method().equals("PATCH"));

            if (!hasOneFormat(route, request) && !request.method().equals("DELETE")) {
                negotiation.requireAcceptable(request.headers());
            }
            // These routes ignore idempotency keys. A token must not be stored, GraphQL continues after a failed write,
            // and tus retries by offset.
            return route == ServerRoute.LOGIN || route == ServerRoute.GRAPHQL || route instanceof Route.Blob
                    ? perform(request, route)
                    : IdempotencyKeys.once(
                            api,
                            request,
                            once -> perform(once, once.context().isPresent() ? RouteParser.parse(api, once) : route));
        } catch (LaminaException failure) {
            return switch (failure.failure()) {
                // A PUT may be allowed for one item and not for another, because it either creates or replaces.
                case METHOD_NOT_ALLOWED ->
                    ErrorReplies.reply(failure)
                            .with(
                                    "Allow",
                                    route.methods().stream()
                                            .filter(other -> !(other.equals("PUT")
                                                    && request.method().equals(other)))
                                            .collect(Collectors.joining(", ")));
                case UNSUPPORTED_MEDIA_TYPE -> withAcceptPatch(route, ErrorReplies.reply(failure));
                default -> throw failure;
            };
        }
    }

    /** Tells whether the answer has a fixed format, so that {@code Accept} is not checked. */
    private static boolean hasOneFormat(Route route, Request request) {
        return switch (route) {
            case ServerRoute own ->
                switch (own) {
                    case HEALTH, LIVENESS, METRICS, GRAPHQL, UI, DOCS -> true;
                    case INDEX, LOGS, LOGIN, BATCH, OPENAPI -> false;
                };
            case Route.PageFile ignored -> true;
            case Route.InResource within ->
                within instanceof Route.Blob && !request.method().equals("PUT");
        };
    }

    /** Returns the shape that types the values of a body in a format without types, such as CSV or a form. */
    private Shape bodyShape(Route route, Request request) {
        if (!(route instanceof Route.OfDocuments resource)) {
            return Shape.ANY;
        }
        Shape item = resource.endpoint().shape();
        if (route instanceof Route.Action act) {
            return api.outline(request.caller()).resource(act.endpoint().path()).actions().stream()
                    .filter(operation -> operation.action().name().equals(act.name()))
                    .flatMap(operation -> operation.input().stream())
                    .findFirst()
                    .map(Validator::shape)
                    .orElse(item);
        }
        return route instanceof Route.Field field
                ? Forms.orAny(item.member(field.name()))
                : route instanceof Route.Items
                        ? item.toBuilder().kinds(Set.of(Kind.LIST)).items(item).build()
                        : item;
    }

    private static Route requireMethod(Request request, Route route) {
        if (!route.methods().contains(request.method())) {
            throw new LaminaException(Failure.METHOD_NOT_ALLOWED, "Method Not Allowed");
        }
        return route;
    }

    private Reply perform(Request request, Route route) {
        return switch (route) {
            case ServerRoute own -> performOwn(request, own);

            case Route.Schema schema -> descriptions.schema(request, schema.endpoint());
            case Route.Blob blob -> {
                Reply reply = new BlobHandler(request, blob).answer();
                yield reply.subject() instanceof Reply.Subject.Bytes
                        ? cacheable(reply, request, new Route.Item(blob.items(), blob.id()))
                        : reply;
            }
            case Route.PageFile file -> StaticPages.serve(file.page(), Optional.of(file.name()), request);
            case Route.OfDocuments resource -> {
                Reply answer =
                        new ResourceHandler(request, descriptions.features().hasFieldFilters()).answer(resource);
                Reply reply = resource instanceof Route.Field || resource instanceof Route.Aggregate
                        ? answer
                        : answer.withStyle(answer.style().of(resource.shown().shape()));
                yield request.isRead() ? cacheable(reply, request, resource) : reply;
            }
        };
    }

    private Reply performOwn(Request request, ServerRoute route) {
        return switch (route) {
            case INDEX -> descriptions.index(request);
            case HEALTH -> Replies.health(api::ping);
            case LIVENESS -> Replies.health(() -> {});
            case METRICS -> monitor.metrics(request);
            case LOGS -> monitor.logs(request);
            case LOGIN ->
                Reply.of(
                                200,
                                logins.orElseThrow()
                                        .token(
                                                request.body().object(),
                                                request.remoteClient().address()))
                        .with("Cache-Control", "no-store");
            case BATCH -> new BatchHandler(api, request, (step, its) -> perform(step, requireMethod(step, its))).run();
            case OPENAPI -> descriptions.openApi(request);
            case GRAPHQL -> GraphQlHandler.answer(request, descriptions.features(), api.limits());
            case UI, DOCS -> StaticPages.serve(route, Optional.empty(), request);
        };
    }

    /**
     * Always sets Cache-Control. Without it, a cache may guess a lifetime from Last-Modified and serve a stale item.
     */
    private Reply cacheable(Reply reply, Request request, Route.OfDocuments route) {
        String directives = route.shown()
                .definition()
                .cacheControl()
                .filter(any -> !(route instanceof Route.History))
                .orElse("no-cache");
        if (!descriptions.authentication().isOn()
                || new ResourceHandler(request, descriptions.features().hasFieldFilters()).isPublic(route)) {

            return reply.with("Cache-Control", directives);
        }
        StringBuilder kept = new StringBuilder("private");
        for (String spaced : directives.split(",", -1)) {
            String directive = spaced.strip();
            if (!directive.equals("public") && !directive.equals("private") && !directive.startsWith("s-maxage")) {
                kept.append(", ").append(directive);
            }
        }
        return reply.with("Cache-Control", kept).varying("Authorization, " + ApiKeys.HEADER);
    }

    private static Reply withAcceptPatch(Route route, Reply reply) {
        return route.methods().contains("PATCH")
                ? reply.with("Accept-Patch", String.join(", ", MediaType.PATCHES))
                : reply;
    }
}
