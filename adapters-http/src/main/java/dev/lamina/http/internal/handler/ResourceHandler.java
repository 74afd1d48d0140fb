package dev.lamina.http.internal.handler;

import static java.util.Objects.requireNonNull;

import dev.lamina.Endpoint;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.error.LaminaException;
import dev.lamina.http.codec.Payload;
import dev.lamina.http.internal.message.MediaType;
import dev.lamina.http.internal.message.QueryParameters;
import dev.lamina.http.internal.message.QueryParameters.Selectors;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.http.internal.route.Replies;
import dev.lamina.http.internal.route.ResourceRoute;
import dev.lamina.http.internal.route.Route;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.Set;

/** Answers a request for a resource by calling the use case for its route and method. */
record ResourceHandler(Request request, boolean fieldFilters) {
    Reply answer(Route.OfDocuments route) {
        Endpoint endpoint = route.endpoint();
        RequestTarget target = request.target();
        return switch (route) {
            case Route.Items items -> items(items);
            case Route.Item one -> one(one);
            case Route.Field field -> field(field);
            case Route.Alias alias ->
                Replies.page(
                        endpoint.list(alias.name(), ofList(selectors(endpoint))),
                        alias.items().path() + "/" + alias.name(),
                        target,
                        selectors(endpoint));
            case Route.Related related ->
                Replies.page(
                        endpoint.related(related.id(), related.name(), ofList(selectors(related.shown()))),
                        related.items().pathOf(Value.of(related.id())) + "/" + related.name(),
                        target,
                        selectors(related.shown()));
            case Route.History versions ->
                Replies.page(
                        endpoint.history(versions.id(), ofList(Selectors.NONE)),
                        versions.items().pathOf(Value.of(versions.id())) + "/_history",
                        target,
                        Selectors.NONE);
            case Route.Deleted deleted ->
                Replies.page(
                        endpoint.deleted(ofList(selectors(endpoint))),
                        deleted.items().path() + ResourceRoute.DELETED.template(),
                        target,
                        selectors(endpoint));
            case Route.Aggregate ignored -> {
                Options options = ofAggregate(endpoint);
                yield Replies.rows(endpoint.aggregate(options), endpoint.rowShape(options));
            }
            case Route.Purge purge -> {
                endpoint.purge(purge.id(), conditional(Options.options()));
                yield Reply.empty(204);
            }
            case Route.Restore restore ->
                Replies.asPreferred(request, Replies.item(endpoint.restore(restore.id(), ofItem()), restore.items()));
            case Route.Action act -> {
                ObjectValue input =
                        request.body().find().isPresent() ? request.body().object() : ObjectValue.EMPTY;
                Optional<ObjectValue> result = act.id().isPresent()
                        ? endpoint.act(act.id().get(), act.name(), input, ofItem())
                        : endpoint.act(act.name(), input, ofItem());
                yield result.map(document -> Replies.asPreferred(request, Reply.of(200, document)))
                        .orElse(Reply.empty(204));
            }
        };
    }

    /** Tells whether a read gives every caller the same answer, so that a shared cache may keep it. */
    boolean isPublic(Route.OfDocuments route) {
        boolean isList = route instanceof Route.Items || route instanceof Route.Alias || route instanceof Route.Related;
        if (route instanceof Route.Deleted
                || request.target().find("fields").isPresent()
                || !route.endpoint().isPublic(Options.options())) {
            return false;
        }
        if (route instanceof Route.Aggregate) {
            return route.endpoint().isPublic(ofAggregate(route.endpoint()));
        }
        if (route instanceof Route.History && ofList(Selectors.NONE).filtersOrSorts()) {
            return false;
        }
        Options options = isList ? ofList(selectors(route.shown())) : Options.options();
        if (route instanceof Route.Alias alias) {
            options = options.over(
                    requireNonNull(route.endpoint().definition().aliases().get(alias.name())));
        }
        return options.fields().isEmpty() && route.shown().isPublic(options);
    }

    private Reply items(Route.Items items) {
        Endpoint endpoint = items.endpoint();
        return switch (request.method()) {
            case "POST" -> {
                Options options = ofItem();

                yield Replies.asPreferred(
                        request,
                        switch (request.body().value()) {
                            case ObjectValue document -> Replies.item(endpoint.create(document, options), items);
                            case ListValue documents ->
                                Reply.of(201, Replies.tagged(endpoint.createAll(documents.elements(), options)));
                            default -> throw Payload.malformed("not an object or an array");
                        });
            }
            case "DELETE" -> {
                // A trailing slash probably means an item's path with an empty id, so the collection is not cleared.
                if (request.target().trailingSlash()) {
                    throw LaminaException.notFound();
                }
                yield Reply.empty(204)
                        .with(
                                "X-Total",
                                endpoint.clear(
                                        conditional(QueryParameters.ofClear(request.target(), selectors(endpoint)))));
            }
            default ->
                Replies.page(
                        endpoint.list(ofList(selectors(endpoint))),
                        items.path(),
                        request.target(),
                        selectors(endpoint));
        };
    }

    private Reply one(Route.Item one) {
        Endpoint endpoint = one.endpoint();
        Options options = ofItem();
        return switch (request.method()) {
            case "PUT" ->
                Replies.asPreferred(
                        request,
                        Replies.item(endpoint.put(one.id(), request.body().object(), options), one.items()));
            case "PATCH" ->
                Replies.asPreferred(request, Replies.item(endpoint.patch(one.id(), patch(), options), one.items()));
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
                : Replies.asPreferred(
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

    /** The use case refuses the fields that the caller may not filter by. */
    private Selectors selectors(Endpoint endpoint) {
        return new Selectors(fieldFilters ? endpoint.filterKeys() : Set.of(), endpoint.isSearchable());
    }

    /** Unless it names a field, {@code q} is a search here, so that a resource without searchable fields refuses it. */
    private Options ofAggregate(Endpoint endpoint) {
        Selectors ofList = selectors(endpoint);
        Selectors selectors = new Selectors(
                ofList.fields(), ofList.searches() || !ofList.fields().contains("q"));
        return conditional(QueryParameters.ofAggregate(request.target(), selectors));
    }

    private Options ofList(Selectors selectors) {
        return conditional(QueryParameters.ofList(request.target(), selectors));
    }

    private Options ofItem() {
        return conditional(QueryParameters.ofItem(request.target()));
    }

    private Options conditional(Options options) {
        return options.preconditions(request.headers().preconditions());
    }
}
