package dev.lamina.http;

import dev.lamina.Endpoint;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.error.LaminaException;
import dev.lamina.http.codec.Payload;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.Set;

/** Turns one request to a resource into the use case that its route and method name. */
record Exchange(Request request, boolean fieldFilters) {
    Reply answer(Route.OfResource route) {
        Endpoint endpoint = route.endpoint();
        Target target = request.target();
        return switch (route) {
            case Route.Items items -> items(items);
            case Route.One one -> one(one);
            case Route.Field field -> field(field);
            case Route.Alias alias ->
                Replies.page(
                        endpoint.list(alias.name(), ofList(filterFields(endpoint))),
                        alias.items().path() + "/" + alias.name(),
                        target,
                        filterFields(endpoint));
            case Route.Versions versions ->
                Replies.page(
                        endpoint.history(versions.id(), ofList(Set.of())),
                        versions.items().pathOf(Value.of(versions.id())) + "/_history",
                        target,
                        Set.of());
            case Route.Restore restore ->
                asPreferred(request, Replies.item(endpoint.restore(restore.id(), ofItem()), restore.items()));
            case Route.Act act -> {
                ObjectValue input =
                        request.body().find().isPresent() ? request.body().object() : ObjectValue.EMPTY;
                Optional<ObjectValue> result = act.id().isPresent()
                        ? endpoint.act(act.id().get(), act.name(), input, ofItem())
                        : endpoint.act(act.name(), input, ofItem());
                yield result.map(document -> asPreferred(request, Reply.of(200, document)))
                        .orElse(Reply.empty(204));
            }
        };
    }

    private Reply items(Route.Items items) {
        Endpoint endpoint = items.endpoint();
        return switch (request.method()) {
            case "POST" -> {
                Options options = ofItem();

                yield asPreferred(
                        request,
                        switch (request.body().value()) {
                            case ObjectValue document -> Replies.item(endpoint.create(document, options), items);
                            case ListValue documents ->
                                Reply.of(201, Replies.tagged(endpoint.createAll(documents.elements(), options)));
                            default -> throw Payload.malformed("not an object or an array");
                        });
            }
            case "DELETE" -> {
                // That is more likely an item's path whose id came out empty.
                if (request.target().trailingSlash()) {
                    throw LaminaException.notFound();
                }
                yield Reply.empty(204)
                        .with(
                                "X-Total",
                                endpoint.clear(
                                        conditional(UrlOptions.ofClear(request.target(), filterFields(endpoint)))));
            }
            default ->
                Replies.page(
                        endpoint.list(ofList(filterFields(endpoint))),
                        items.path(),
                        request.target(),
                        filterFields(endpoint));
        };
    }

    private Reply one(Route.One one) {
        Endpoint endpoint = one.endpoint();
        Options options = ofItem();
        return switch (request.method()) {
            case "PUT" ->
                asPreferred(
                        request,
                        Replies.item(endpoint.put(one.id(), request.body().object(), options), one.items()));
            case "PATCH" -> asPreferred(request, Replies.item(endpoint.patch(one.id(), patch(), options), one.items()));
            case "DELETE" -> {
                endpoint.delete(one.id(), options);
                yield Reply.empty(204);
            }
            default -> Replies.item(endpoint.read(one.id(), options), one.items());
        };
    }

    private Reply field(Route.Field field) {
        Options options = conditional(Options.options());
        return request.isRead()
                ? Replies.field(field.endpoint().read(field.id(), options), field)
                : asPreferred(
                        request,
                        Replies.field(
                                field.endpoint()
                                        .patch(
                                                field.id(),
                                                new Patch.Fields(ObjectValue.of(
                                                        field.name(),
                                                        request.body().value())),
                                                options),
                                field));
    }

    private Patch patch() {
        return switch (request.headers().contentType().name()) {
            case MediaType.MERGE_PATCH -> new Patch.Merge(request.body().object());
            case MediaType.JSON_PATCH -> new Patch.Operations(request.body().array());
            default -> new Patch.Fields(request.body().object());
        };
    }

    /** The fields that a parameter may name. The use case refuses those that the caller may not filter by. */
    private Set<String> filterFields(Endpoint endpoint) {
        return fieldFilters ? endpoint.shape().fields().keySet() : Set.of();
    }

    private Options ofList(Set<String> filterFields) {
        return conditional(UrlOptions.ofList(request.target(), filterFields));
    }

    private Options ofItem() {
        return conditional(UrlOptions.ofItem(request.target()));
    }

    private Options conditional(Options options) {
        return options.preconditions(request.headers().preconditions());
    }

    static Reply asPreferred(Request request, Reply reply) {
        return request.headers().prefersNoBody()
                ? reply.withoutBody(reply.status() == 200 ? 204 : reply.status())
                        .with("Preference-Applied", "return=minimal")
                : reply;
    }
}
