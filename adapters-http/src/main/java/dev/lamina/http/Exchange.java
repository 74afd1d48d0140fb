package dev.lamina.http;

import dev.lamina.Endpoint;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import io.helidon.webserver.http.ServerRequest;
import java.util.List;
import java.util.stream.Collectors;

/** Turns one request into the use case that its route and method name. */
final class Exchange {
    private final String method;
    private final RequestHeaders headers;
    private final Target target;
    private final Body body;

    Exchange(ServerRequest request, Target target, Body body) {
        this.method = request.prologue().method().text();
        this.headers = new RequestHeaders(request.headers());
        this.target = target;
        this.body = body;
    }

    Reply answer(Route route) {
        if (method.equals("OPTIONS")) {
            return describing(route, Reply.empty(204).with("Allow", String.join(", ", route.methods())));
        }
        try {
            if (!route.methods().contains(method)) {
                throw new LaminaException(Failure.METHOD_NOT_ALLOWED, "Method Not Allowed");
            }
            if (!method.equals("DELETE") && !(route instanceof Route.Health) && !headers.acceptsJson()) {
                throw new LaminaException(Failure.NOT_ACCEPTABLE, "Answers are " + MediaType.JSON);
            }
            return switch (route) {
                case Route.Health health -> Replies.health(health.api());
                case Route.Alias alias ->
                    Replies.page(
                            alias.items().endpoint().list(alias.name(), conditional(UrlOptions.ofList(target))),
                            alias.items().path() + "/" + alias.name(),
                            target);
                case Route.Items items -> items(items);
                case Route.One one -> one(one);
            };
        } catch (LaminaException failure) {
            return switch (failure.failure()) {
                // A PUT can be off for one item and on for another, as it may create or replace.
                case METHOD_NOT_ALLOWED ->
                    Errors.reply(failure)
                            .with(
                                    "Allow",
                                    route.methods().stream()
                                            .filter(other -> !other.equals(method))
                                            .collect(Collectors.joining(", ")));
                case UNSUPPORTED_MEDIA_TYPE -> describing(route, Errors.reply(failure));
                default -> Errors.reply(failure);
            };
        }
    }

    private static Reply describing(Route route, Reply reply) {
        return route.methods().contains("PATCH")
                ? reply.with("Accept-Patch", String.join(", ", MediaType.PATCHES))
                : reply;
    }

    private Reply items(Route.Items items) {
        Endpoint endpoint = items.endpoint();
        return switch (method) {
            case "POST" -> {
                Options options = conditional(UrlOptions.ofItem(target));
                headers.contentType().requireOneOf(List.of(MediaType.JSON));
                yield asPreferred(
                        switch (body.json()) {
                            case ObjectValue document -> Replies.item(endpoint.create(document, options), items);
                            case ListValue documents ->
                                Reply.of(201, Replies.tagged(endpoint.createAll(documents.elements(), options)));
                            default -> throw Body.malformed("not a JSON object or array");
                        });
            }
            case "DELETE" -> {
                // That is more likely an item's path whose id came out empty.
                if (target.trailingSlash()) {
                    throw LaminaException.notFound();
                }
                yield Reply.empty(204).with("X-Total", endpoint.clear(conditional(UrlOptions.ofClear(target))));
            }
            default -> Replies.page(endpoint.list(conditional(UrlOptions.ofList(target))), items.path(), target);
        };
    }

    private Reply one(Route.One one) {
        Endpoint endpoint = one.items().endpoint();
        Options options = conditional(UrlOptions.ofItem(target));
        return switch (method) {
            case "PUT" -> {
                headers.contentType().requireOneOf(List.of(MediaType.JSON));
                yield asPreferred(Replies.item(endpoint.put(one.id(), body.object(), options), one.items()));
            }
            case "PATCH" -> asPreferred(Replies.item(endpoint.patch(one.id(), patch(), options), one.items()));
            case "DELETE" -> {
                endpoint.delete(one.id(), options);
                yield Reply.empty(204);
            }
            default -> Replies.item(endpoint.read(one.id(), options), one.items());
        };
    }

    private Patch patch() {
        return switch (headers.contentType().requireOneOf(MediaType.PATCHES)) {
            case MediaType.MERGE_PATCH -> new Patch.Merge(body.object());
            case MediaType.JSON_PATCH -> {
                if (body.json() instanceof ListValue operations) {
                    yield new Patch.Operations(operations.elements());
                }
                throw Body.malformed("not a JSON array");
            }
            default -> new Patch.Fields(body.object());
        };
    }

    private Options conditional(Options options) {
        return options.preconditions(headers.preconditions());
    }

    private Reply asPreferred(Reply reply) {
        return headers.prefersNoBody()
                ? reply.withoutBody(reply.status() == 200 ? 204 : reply.status())
                        .with("Preference-Applied", "return=minimal")
                : reply;
    }
}
