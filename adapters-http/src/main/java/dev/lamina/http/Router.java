package dev.lamina.http;

import static java.util.Objects.requireNonNull;

import dev.lamina.Api;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.auth.ApiKeys;
import dev.lamina.http.auth.Logins;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The last stage: finds a request's route, and answers for the methods that it has and has not. */
record Router(Api api, Optional<Logins> logins, boolean authenticates) {
    Reply answer(Request request) {
        Route route = Route.of(api, request);
        if (route instanceof Route.LogIn && logins.isEmpty()) {
            throw LaminaException.notFound();
        }
        if (request.method().equals("OPTIONS")) {
            return describing(route, Reply.empty(204).with("Allow", String.join(", ", route.methods())));
        }
        try {
            requireMethod(request, route);
            if (!request.method().equals("DELETE")
                    && !(route instanceof Route.Health)
                    && !request.headers().acceptsJson()) {
                throw new LaminaException(Failure.NOT_ACCEPTABLE, "Answers are " + MediaType.JSON);
            }
            // A token must not be stored as an answer.
            return route instanceof Route.LogIn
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

    private static Route requireMethod(Request request, Route route) {
        if (!route.methods().contains(request.method())) {
            throw new LaminaException(Failure.METHOD_NOT_ALLOWED, "Method Not Allowed");
        }
        return route;
    }

    private Reply perform(Request request, Route route) {
        return switch (route) {
            case Route.Health ignored -> Replies.health(api);
            case Route.Steps ignored ->
                new Batch(api, request, (step, its) -> perform(step, requireMethod(step, its))).run();
            case Route.LogIn ignored -> {
                request.headers().contentType().requireOneOf(List.of(MediaType.JSON));
                yield Reply.of(
                                200,
                                logins.orElseThrow()
                                        .token(
                                                request.body().object(),
                                                request.peer().address()))
                        .with("Cache-Control", "no-store");
            }
            case Route.OfResource resource -> {
                Reply reply = new Exchange(request).answer(resource);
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
        if (!authenticates || (!mayEmbed && route.endpoint().isPublic())) {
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
