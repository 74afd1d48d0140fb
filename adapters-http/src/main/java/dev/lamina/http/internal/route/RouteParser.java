package dev.lamina.http.internal.route;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.error.LaminaException;
import dev.lamina.http.internal.message.PercentCoding;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.resource.Resource;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Finds the route that the path of a request refers to. */
public final class RouteParser {
    private RouteParser() {}

    /** @throws LaminaException when no route has the path */
    public static Route parse(Api api, Request request) {
        return parse(api, request.target(), request::bind);
    }

    /** Returns the {@link Route#template} of a path, or nothing when no route has the path. */
    public static Optional<String> templateOf(Api api, RequestTarget target) {
        try {
            return Optional.of(parse(api, target, UnaryOperator.identity()).template());
        } catch (LaminaException notFound) {
            return Optional.empty();
        }
    }

    private static Route parse(Api api, RequestTarget target, UnaryOperator<Endpoint> bind) {
        List<String> segments = target.segments();
        if (segments.contains("") || segments.contains(".") || segments.contains("..")) {
            throw LaminaException.notFound();
        }
        Optional<ServerRoute> own = ServerRoute.at(segments);
        if (own.isPresent()) {
            return own.get();
        }
        String first = segments.getFirst();
        if (segments.size() == 2 && first.startsWith("_")) {
            Optional<ServerRoute> page = ServerRoute.at(List.of(first))
                    .filter(route -> route == ServerRoute.UI || route == ServerRoute.DOCS);
            if (page.isPresent()) {
                return new Route.PageFile(page.get(), segments.getLast());
            }
        }
        String name = resourceName(api.resources(), first).orElseThrow(LaminaException::notFound);
        return parseRest(
                new Route.Items(bind.apply(api.resource(name)), target.mount() + "/" + name),
                segments.subList(1, segments.size()));
    }

    /** @param segments the segments after the resource's name */
    private static Route parseRest(Route.Items items, List<String> segments) {
        if (segments.isEmpty()) {
            return items;
        }
        Resource resource = items.endpoint().definition();
        String first = segments.getFirst();
        String id = PercentCoding.decode(first);
        if (segments.size() == 1) {
            if (ResourceRoute.SCHEMA.matches(resource, first)) {
                return new Route.Schema(items);
            }
            if (ResourceRoute.DELETED.matches(resource, first)) {
                return new Route.Deleted(items);
            }
            if (ResourceRoute.AGGREGATE.matches(resource, first)) {
                return new Route.Aggregate(items);
            }
            if (resource.aliases().containsKey(first)) {
                return new Route.Alias(items, id);
            }
            return items.hasAction(first, false)
                    ? new Route.Action(items, Optional.empty(), id)
                    : new Route.Item(items, id);
        }
        String next = segments.get(1);
        if (segments.size() <= 3 && ResourceRoute.BLOB.matches(resource, next)) {
            return new Route.Blob(items, id, segments.stream().skip(2).findFirst());
        }
        if (segments.size() == 2 && ResourceRoute.RESTORE.matches(resource, next)) {
            return new Route.Restore(items, id);
        }
        if (segments.size() == 2 && ResourceRoute.PURGE.matches(resource, next)) {
            return new Route.Purge(items, id);
        }
        if (segments.size() == 2 && ResourceRoute.HISTORY.matches(resource, next)) {
            return new Route.History(items, id);
        }
        if (segments.size() == 2 && items.hasAction(next, true)) {
            return new Route.Action(items, Optional.of(id), next);
        }
        Optional<Endpoint> referrers = segments.size() == 2 ? items.endpoint().sourceOf(next) : Optional.empty();
        if (referrers.isPresent()) {
            return new Route.Related(items, id, next, referrers.get());
        }
        Optional<String> subResource = resourceName(resource.resources(), next);
        if (subResource.isEmpty()
                && segments.size() == 2
                && items.endpoint().shape().member(PercentCoding.decode(next)) != null) {
            return new Route.Field(items, id, PercentCoding.decode(next));
        }
        String child = subResource.orElseThrow(LaminaException::notFound);
        return parseRest(
                new Route.Items(items.endpoint().under(id, child), items.pathOf(Value.of(id)) + "/" + child),
                segments.subList(2, segments.size()));
    }

    private static Optional<String> resourceName(List<Resource> resources, String segment) {
        String name = PercentCoding.decode(segment);
        for (Resource resource : resources) {
            if (resource.name().equals(name)) {
                return Optional.of(name);
            }
        }
        return Optional.empty();
    }
}
