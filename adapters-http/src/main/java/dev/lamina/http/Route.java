package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Mode;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a path names. */
sealed interface Route {

    /** @param ofStores whether they must answer too */
    record Health(boolean ofStores) implements Route {}

    record Numbers() implements Route {}

    record Logs() implements Route {}

    record LogIn() implements Route {}

    record Steps() implements Route {}

    record Description() implements Route {}

    record GraphQl() implements Route {}

    /** @param site {@code ui} or {@code docs} */
    record Page(String site, Optional<String> file) implements Route {}

    /** @param upload the key of a resumable one */
    record OfBlob(Items items, String id, Optional<String> upload) implements Route {
        Endpoint endpoint() {
            return items.endpoint();
        }
    }

    record SchemaOf(Endpoint endpoint) implements Route {}

    /** A route within one resource. */
    sealed interface OfResource extends Route {
        Items items();

        default Endpoint endpoint() {
            return items().endpoint();
        }
    }

    /** @param path its own, encoded */
    record Items(Endpoint endpoint, String path) implements OfResource {
        @Override
        public Items items() {
            return this;
        }

        /** An id that reads as an alias, an action or {@code _schema} has its first character encoded, which tells them apart. */
        String pathOf(Value id) {
            String text = PercentCoding.segment(id, false);
            return path + "/"
                    + PercentCoding.segment(
                            id,
                            endpoint.definition().aliases().containsKey(text)
                                    || hasAction(text, false)
                                    || text.equals("_schema"));
        }

        boolean hasAction(String name, boolean onItem) {
            return endpoint.definition().actions().stream()
                    .anyMatch(action -> action.name().equals(name) && action.onItem() == onItem);
        }
    }

    record Alias(Items items, String name) implements OfResource {}

    record One(Items items, String id) implements OfResource {}

    record Field(Items items, String id, String name) implements OfResource {}

    record Restore(Items items, String id) implements OfResource {}

    record Versions(Items items, String id) implements OfResource {}

    record Act(Items items, Optional<String> id, String name) implements OfResource {}

    /** @throws LaminaException when it names nothing */
    static Route of(Api api, Request request) {
        return of(api, request.target(), request::bind);
    }

    private static Route of(Api api, Target target, UnaryOperator<Endpoint> bind) {
        List<String> segments = target.segments();
        if (segments.isEmpty() || segments.contains("") || segments.contains(".") || segments.contains("..")) {
            throw LaminaException.notFound();
        }
        String first = segments.getFirst();
        if (segments.size() <= 2 && (first.equals("_ui") || first.equals("_docs"))) {
            return new Page(first.substring(1), segments.stream().skip(1).findFirst());
        }
        Route own = own(target);
        if (own != null) {
            return own;
        }
        String name = named(api.resources(), segments.getFirst()).orElseThrow(LaminaException::notFound);
        return beneath(
                new Items(bind.apply(api.resource(name)), target.mount() + "/" + name),
                segments.subList(1, segments.size()));
    }

    /** One of Lamina's own that has a single path. */
    private static @Nullable Route own(Target target) {
        return switch (String.join("/", target.segments())) {
            case "_health" -> new Health(true);
            case "_health/live" -> new Health(false);
            case "_metrics" -> new Numbers();
            case "_logs" -> new Logs();
            case "_login" -> new LogIn();
            case "_batch" -> new Steps();
            case "openapi.json" -> new Description();
            case "graphql" -> new GraphQl();
            default -> null;
        };
    }

    private static Route beneath(Items items, List<String> segments) {
        if (segments.isEmpty()) {
            return items;
        }
        Resource resource = items.endpoint().definition();
        String id = PercentCoding.decode(segments.getFirst());
        if (segments.equals(List.of("_schema"))) {
            return new SchemaOf(items.endpoint());
        }
        if (segments.size() == 1) {
            return resource.aliases().containsKey(segments.getFirst())
                    ? new Alias(items, id)
                    : items.hasAction(segments.getFirst(), false)
                            ? new Act(items, Optional.empty(), id)
                            : new One(items, id);
        }
        String next = segments.get(1);
        if (segments.size() <= 3 && next.equals("blob") && resource.blob().isPresent()) {
            return new OfBlob(items, id, segments.stream().skip(2).findFirst());
        }
        if (segments.size() == 2 && next.equals("_restore") && resource.hasSoftDelete()) {
            return new Restore(items, id);
        }
        if (segments.size() == 2 && next.equals("_history") && resource.hasHistory()) {
            return new Versions(items, id);
        }
        if (segments.size() == 2 && items.hasAction(next, true)) {
            return new Act(items, Optional.of(id), next);
        }
        Optional<String> named = named(resource.resources(), next);
        if (named.isEmpty()
                && segments.size() == 2
                && items.endpoint().shape().member(PercentCoding.decode(next)) != null) {
            return new Field(items, id, PercentCoding.decode(next));
        }
        String child = named.orElseThrow(LaminaException::notFound);
        return beneath(
                new Items(items.endpoint().under(id, child), items.pathOf(Value.of(id)) + "/" + child),
                segments.subList(2, segments.size()));
    }

    private static Optional<String> named(List<Resource> resources, String segment) {
        String name = PercentCoding.decode(segment);
        for (Resource resource : resources) {
            if (resource.name().equals(name)) {
                return Optional.of(name);
            }
        }
        return Optional.empty();
    }

    static boolean isHealth(Target target) {
        return own(target) instanceof Health;
    }

    /** Whether it tells of the process, and asks no store. */
    static boolean isForMonitors(Target target) {
        Route own = own(target);
        return own instanceof Numbers || own instanceof Logs || (own instanceof Health health && !health.ofStores());
    }

    /** Such as {@code /users/{id}/posts}. There are few, whatever callers ask for. Empty when it names nothing. */
    static Optional<String> templateOf(Api api, Target target) {
        Route route;
        try {
            route = of(api, target, UnaryOperator.identity());
        } catch (LaminaException none) {
            return Optional.empty();
        }
        Function<Endpoint, String> items = endpoint -> "/" + endpoint.path().replace(".", "/{id}/");
        return Optional.of(
                switch (route) {
                    case Page page -> "/_" + page.site();
                    case SchemaOf schema -> items.apply(schema.endpoint()) + "/_schema";
                    case OfBlob blob -> items.apply(blob.endpoint()) + "/{id}/blob";
                    case OfResource within ->
                        items.apply(within.endpoint())
                                + switch (within) {
                                    case Items ignored -> "";
                                    case Alias alias -> "/" + alias.name();
                                    case One ignored -> "/{id}";
                                    case Field ignored -> "/{id}/{field}";
                                    case Restore ignored -> "/{id}/_restore";
                                    case Versions ignored -> "/{id}/_history";
                                    case Act act -> (act.id().isPresent() ? "/{id}/" : "/") + act.name();
                                };
                    default -> "/" + String.join("/", target.segments());
                });
    }

    /** The methods that its modes allow. */
    default List<String> methods() {
        Set<Mode> modes = this instanceof OfResource route
                ? route.endpoint().definition().modes()
                : this instanceof OfBlob blob ? blob.endpoint().definition().modes() : Set.of();
        List<String> names = new ArrayList<>();
        BiConsumer<Mode, List<String>> given = (mode, some) -> {
            if (modes.contains(mode)) {
                names.addAll(some);
            }
        };
        List<String> reads = List.of("GET", "HEAD");
        switch (this) {
            case Health ignored -> names.addAll(reads);
            case Numbers ignored -> names.addAll(reads);
            case Logs ignored -> names.addAll(List.of("GET", "HEAD", "PUT"));
            case Alias ignored -> names.addAll(reads);
            case Description ignored -> names.addAll(reads);
            case Page ignored -> names.addAll(reads);
            case SchemaOf ignored -> names.addAll(reads);
            case GraphQl ignored -> names.addAll(List.of("GET", "HEAD", "POST"));
            case OfBlob blob
            when blob.upload().isPresent() -> given.accept(Mode.UPDATE, List.of("HEAD", "PATCH", "DELETE"));
            case OfBlob ignored -> {
                given.accept(Mode.READ, reads);
                given.accept(Mode.UPDATE, List.of("PUT", "POST", "DELETE"));
            }
            case Field ignored -> {
                given.accept(Mode.READ, reads);
                given.accept(Mode.UPDATE, List.of("PUT"));
            }
            case LogIn ignored -> names.add("POST");
            case Steps ignored -> names.add("POST");
            case Act ignored -> names.add("POST");
            case Restore ignored -> given.accept(Mode.DELETE, List.of("POST"));
            case Versions ignored -> given.accept(Mode.READ, reads);
            case Items ignored -> {
                given.accept(Mode.LIST, reads);
                given.accept(Mode.CREATE, List.of("POST"));
                given.accept(Mode.CLEAR, List.of("DELETE"));
            }
            case One ignored -> {
                given.accept(Mode.READ, reads);
                given.accept(modes.contains(Mode.CREATE) ? Mode.CREATE : Mode.REPLACE, List.of("PUT"));
                given.accept(Mode.UPDATE, List.of("PATCH"));
                given.accept(Mode.DELETE, List.of("DELETE"));
            }
        }
        names.add("OPTIONS");
        return names;
    }
}
