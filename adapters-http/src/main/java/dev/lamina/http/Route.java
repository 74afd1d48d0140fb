package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Mode;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/** What a path names. */
sealed interface Route {
    record Health(Api api) implements Route {}

    /** @param path its own, encoded */
    record Items(Endpoint endpoint, String path) implements Route {
        /** An id that reads as an alias, or as a step of a path, has its first character encoded to tell them apart. */
        String pathOf(Value id) {
            String text = PercentCoding.encode(id instanceof StringValue string ? string.value() : id.toString());
            if (endpoint.definition().aliases().containsKey(text) || text.equals(".") || text.equals("..")) {
                text = "%%%02X".formatted((int) text.charAt(0)) + text.substring(1);
            }
            return path + "/" + text;
        }
    }

    record Alias(Items items, String name) implements Route {}

    record One(Items items, String id) implements Route {}

    /** @throws LaminaException when it names nothing */
    static Route of(Api api, Target target) {
        List<String> segments = target.segments();
        if (segments.equals(List.of("_health"))) {
            return new Health(api);
        }
        if (segments.isEmpty() || segments.contains("") || segments.contains(".") || segments.contains("..")) {
            throw LaminaException.notFound();
        }
        String name = named(api.resources(), segments.getFirst());
        Items items = new Items(api.resource(name), target.mount() + "/" + name);
        for (int next = 1; next < segments.size(); next += 2) {
            Resource resource = items.endpoint().definition();
            String id = PercentCoding.decode(segments.get(next));
            if (next == segments.size() - 1) {
                return resource.aliases().containsKey(segments.get(next)) ? new Alias(items, id) : new One(items, id);
            }
            String child = named(resource.resources(), segments.get(next + 1));
            items = new Items(items.endpoint().under(id, child), items.pathOf(Value.of(id)) + "/" + child);
        }
        return items;
    }

    private static String named(List<Resource> resources, String segment) {
        String name = PercentCoding.decode(segment);
        return resources.stream()
                .map(Resource::name)
                .filter(name::equals)
                .findFirst()
                .orElseThrow(LaminaException::notFound);
    }

    /** The methods that its modes allow. */
    default List<String> methods() {
        List<String> methods = new ArrayList<>();
        BiConsumer<Boolean, List<String>> add = (allowed, names) -> methods.addAll(allowed ? names : List.of());
        switch (this) {
            case Health ignored -> methods.addAll(List.of("GET", "HEAD"));
            case Alias ignored -> methods.addAll(List.of("GET", "HEAD"));
            case Items items -> {
                Set<Mode> modes = items.endpoint().definition().modes();
                add.accept(modes.contains(Mode.LIST), List.of("GET", "HEAD"));
                add.accept(modes.contains(Mode.CREATE), List.of("POST"));
                add.accept(modes.contains(Mode.CLEAR), List.of("DELETE"));
            }
            case One one -> {
                Set<Mode> modes = one.items().endpoint().definition().modes();
                add.accept(modes.contains(Mode.READ), List.of("GET", "HEAD"));
                add.accept(modes.contains(Mode.CREATE) || modes.contains(Mode.REPLACE), List.of("PUT"));
                add.accept(modes.contains(Mode.UPDATE), List.of("PATCH"));
                add.accept(modes.contains(Mode.DELETE), List.of("DELETE"));
            }
        }
        methods.add("OPTIONS");
        return methods;
    }
}
