package dev.lamina.http;

import static java.util.Objects.requireNonNull;

import dev.lamina.Api;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.auth.ApiKeys;
import dev.lamina.http.auth.Logins;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Validator;
import dev.lamina.value.Kind;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The last stage: finds a request's route, and answers for the methods that it has and has not. */
record Router(Api api, Optional<Logins> logins, Descriptions descriptions, Negotiation negotiation, Monitor monitor) {
    Reply answer(Request sent) {
        Route route = Route.of(api, sent);
        Request request = route instanceof Route.OfBlob upload ? Tus.withIntendedMethod(sent, upload) : sent;
        if (!isOn(route)) {
            throw LaminaException.notFound();
        }
        if (request.method().equals("OPTIONS")) {
            Reply options = Reply.empty(204).with("Allow", String.join(", ", route.methods()));
            return route instanceof Route.OfBlob blob ? Tus.offered(options, blob) : describing(route, options);
        }
        try {
            requireMethod(request, route);
            request.body()
                    .expect(() -> bodyShape(route, request), request.method().equals("PATCH"));
            boolean hasOneFormat = route instanceof Route.Health
                    || route instanceof Route.Numbers
                    || route instanceof Route.Page
                    || route instanceof Route.GraphQl
                    || (route instanceof Route.OfBlob && !request.method().equals("PUT"));
            if (!hasOneFormat && !request.method().equals("DELETE")) {
                negotiation.requireAcceptable(request.headers());
            }
            // A token must not be stored, GraphQL goes on after a write that failed, and tus repeats by offsets.
            return route instanceof Route.LogIn || route instanceof Route.GraphQl || route instanceof Route.OfBlob
                    ? perform(request, route)
                    : Idempotency.once(
                            api,
                            request,
                            once -> perform(once, once.context().isPresent() ? Route.of(api, once) : route));
        } catch (LaminaException failure) {
            return switch (failure.failure()) {
                // A PUT can be off for one item and on for another, as it may create or replace.
                case METHOD_NOT_ALLOWED ->
                    Errors.reply(failure)
                            .with(
                                    "Allow",
                                    route.methods().stream()
                                            .filter(other -> !(other.equals("PUT")
                                                    && request.method().equals(other)))
                                            .collect(Collectors.joining(", ")));
                case UNSUPPORTED_MEDIA_TYPE -> describing(route, Errors.reply(failure));
                default -> throw failure;
            };
        }
    }

    private boolean isOn(Route route) {
        HttpFeatures features = descriptions.features();
        return switch (route) {
            case Route.Numbers ignored -> features.metrics;
            case Route.Logs ignored -> descriptions.authentication().isOn();
            case Route.Page page -> page.site().equals("ui") ? features.ui : features.docs;
            case Route.LogIn ignored -> logins.isPresent();
            case Route.GraphQl ignored -> features.graphql.isPresent();
            default -> true;
        };
    }

    /** For the formats that have no types of their own. */
    private Shape bodyShape(Route route, Request request) {
        if (!(route instanceof Route.OfResource resource)) {
            return Shape.ANY;
        }
        Shape item = resource.endpoint().shape();
        if (route instanceof Route.Act act) {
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
            case Route.Health health -> Replies.health(health.ofStores() ? api::ping : () -> {});
            case Route.Numbers ignored -> monitor.metrics(request);
            case Route.Logs ignored -> monitor.logs(request);
            case Route.Steps ignored ->
                new Batch(api, request, (step, its) -> perform(step, requireMethod(step, its))).run();
            case Route.LogIn ignored ->
                Reply.of(
                                200,
                                logins.orElseThrow()
                                        .token(
                                                request.body().object(),
                                                request.peer().address()))
                        .with("Cache-Control", "no-store");
            case Route.Description ignored -> descriptions.openApi(request);
            case Route.SchemaOf schema -> descriptions.schema(request, schema.endpoint());
            case Route.OfBlob blob -> {
                Reply reply = new BlobExchange(request, blob).answer();
                yield reply.subject() instanceof Reply.Subject.Bytes
                        ? cacheable(reply, request, new Route.One(blob.items(), blob.id()))
                        : reply;
            }
            case Route.Page page -> Pages.serve(page, request);
            case Route.GraphQl ignored -> GraphQlExchange.answer(request, descriptions.features(), api.limits());
            case Route.OfResource resource -> {
                Reply answer = new Exchange(request, descriptions.features().fieldFilters).answer(resource);
                Reply reply = resource instanceof Route.Field
                        ? answer
                        : answer.written(answer.style().of(resource.endpoint().shape()));
                yield request.isRead() ? cacheable(reply, request, resource) : reply;
            }
        };
    }

    /** With no directive, a cache may guess a lifetime from Last-Modified and serve a stale item. */
    private Reply cacheable(Reply reply, Request request, Route.OfResource route) {
        String directives = route.endpoint()
                .definition()
                .cacheControl()
                .filter(any -> !(route instanceof Route.Versions))
                .orElse("no-cache");
        boolean mayEmbed = request.target().find("fields").isPresent()
                || (route instanceof Route.Alias alias
                        && requireNonNull(
                                        alias.endpoint().definition().aliases().get(alias.name()))
                                .fields()
                                .isPresent());
        if (!descriptions.authentication().isOn()
                || (!mayEmbed && route.endpoint().isPublic())) {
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

    private static Reply describing(Route route, Reply reply) {
        return route.methods().contains("PATCH")
                ? reply.with("Accept-Patch", String.join(", ", MediaType.PATCHES))
                : reply;
    }
}
