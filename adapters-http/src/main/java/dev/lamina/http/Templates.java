package dev.lamina.http;

import dev.lamina.resource.Resource;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Names a path by its route, as in {@code /users/{id}/posts}. The names are few, whatever callers ask for. */
final class Templates {
    static final String UNKNOWN = "unknown";

    private static final Set<String> OWN =
            Set.of("_health", "_login", "_batch", "_ui", "_docs", "_metrics", "_logs", "graphql", "openapi.json");
    private static final Set<String> BENEATH_ITEM = Set.of("blob", "_restore", "_history");

    private Templates() {}

    static String of(List<Resource> resources, List<String> segments) {
        if (segments.isEmpty()) {
            return UNKNOWN;
        }
        return OWN.contains(segments.getFirst())
                ? "/" + segments.getFirst()
                : beneath(resources, segments).orElse(UNKNOWN);
    }

    private static Optional<String> beneath(List<Resource> resources, List<String> segments) {
        for (Resource resource : resources) {
            if (resource.name().equals(segments.getFirst())) {
                return Optional.of("/" + resource.name() + within(resource, segments.subList(1, segments.size())));
            }
        }
        return Optional.empty();
    }

    private static String within(Resource resource, List<String> rest) {
        if (rest.size() <= 1) {
            return rest.isEmpty() ? "" : isNamed(resource, rest.getFirst()) ? "/" + rest.getFirst() : "/{id}";
        }
        String next = rest.get(1);
        return "/{id}"
                + beneath(resource.resources(), rest.subList(1, rest.size()))
                        .orElse(BENEATH_ITEM.contains(next) || isAction(resource, next) ? "/" + next : "/{field}");
    }

    private static boolean isNamed(Resource resource, String segment) {
        return segment.equals("_schema") || resource.aliases().containsKey(segment) || isAction(resource, segment);
    }

    private static boolean isAction(Resource resource, String segment) {
        return !resource.actions().isEmpty()
                && resource.actions().stream().anyMatch(action -> action.name().equals(segment));
    }
}
