package dev.lamina.http.internal.route;

import dev.lamina.resource.Resource;
import dev.lamina.storage.Mode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Describes the routes of a resource: the path after the resource's own, the setting that turns the route on, and the mode
 * that each method needs. Routing, {@code Allow}, the labels of metrics and OpenAPI all read these descriptions.
 */
public enum ResourceRoute {
    COLLECTION("", resource -> true, get(Mode.LIST), method("POST", Mode.CREATE), method("DELETE", Mode.CLEAR)),
    SCHEMA("/_schema", resource -> true, get()),
    ALIAS("/{name}", resource -> true, get(Mode.LIST)),
    COLLECTION_ACTION("/{name}", resource -> true, method("POST")),
    ITEM(
            "/{id}",
            resource -> true,
            get(Mode.READ),
            method("PUT", Mode.REPLACE, Mode.CREATE),
            method("PATCH", Mode.UPDATE),
            method("DELETE", Mode.DELETE)),
    ITEM_ACTION("/{id}/{name}", resource -> true, method("POST")),
    /** Lists the items of an inverse relation. Its mode is that of the resource which has those items. */
    RELATED("/{id}/{name}", resource -> true, get(Mode.LIST)),
    FIELD("/{id}/{field}", resource -> true, get(Mode.READ), method("PUT", Mode.UPDATE)),
    RESTORE("/{id}/_restore", Resource::hasSoftDelete, method("POST", Mode.DELETE)),
    /** This route would hide an item with the id {@code _deleted}, so {@code softDelete: true} does not turn it on. */
    DELETED(
            "/_deleted",
            resource ->
                    resource.softDeleteRules().isPresent() && resource.modes().contains(Mode.LIST),
            get(Mode.DELETE)),
    AGGREGATE("/_aggregate", Resource::hasAggregates, get(Mode.LIST)),
    PURGE("/{id}/_purge", resource -> resource.softDeleteRules().isPresent(), method("POST", Mode.DELETE)),
    HISTORY("/{id}/_history", Resource::hasHistory, get(Mode.READ)),
    BLOB(
            "/{id}/blob",
            resource -> resource.blob().isPresent(),
            get(Mode.READ),
            method("PUT", Mode.UPDATE),
            method("POST", Mode.UPDATE),
            method("DELETE", Mode.UPDATE)),
    /** A resumable upload has its key as one more segment, which the template leaves out. */
    UPLOAD(
            "/{id}/blob",
            resource -> resource.blob().isPresent(),
            method("HEAD", Mode.UPDATE),
            method("PATCH", Mode.UPDATE),
            method("DELETE", Mode.UPDATE));

    /** @param modes any one of these turns the method on; without modes it is always on */
    private record Method(List<String> names, List<Mode> modes) {
        boolean isOn(Resource resource) {
            return modes.isEmpty() || !Collections.disjoint(modes, resource.modes());
        }
    }

    private final String template;
    private final String lastSegment;

    @SuppressWarnings("ImmutableEnumChecker") // Each is a lambda without state.
    private final Predicate<Resource> isOn;

    @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
    private final List<Method> methods;

    ResourceRoute(String template, Predicate<Resource> isOn, Method... methods) {
        this.template = template;
        this.lastSegment = template.substring(template.lastIndexOf('/') + 1);
        this.isOn = isOn;
        this.methods = List.of(methods);
    }

    private static Method get(Mode... modes) {
        return new Method(List.of("GET", "HEAD"), List.of(modes));
    }

    private static Method method(String name, Mode... modes) {
        return new Method(List.of(name), List.of(modes));
    }

    public String template() {
        return template;
    }

    /** Returns the template of an alias, an action or an inverse relation, with its name filled in. */
    public String template(String name) {
        return template.replace("{name}", name);
    }

    /** Tells whether the resource has this route, and the route ends in this segment. */
    boolean matches(Resource resource, String segment) {
        return isOn(resource) && lastSegment.equals(segment);
    }

    public boolean isOn(Resource resource) {
        return isOn.test(resource);
    }

    /** Returns the methods that the resource's modes allow. */
    List<String> methods(Resource resource) {
        List<String> names = new ArrayList<>();
        for (Method method : methods) {
            if (method.isOn(resource)) {
                names.addAll(method.names());
            }
        }
        names.add("OPTIONS");
        return names;
    }

    /** Returns the mode that turns a method on, or nothing if the resource lacks the route or the mode. */
    public Optional<Mode> mode(Resource resource, String method) {
        return methods.stream()
                .filter(each -> isOn(resource) && each.names().contains(method))
                .flatMap(each -> each.modes().stream())
                .filter(resource.modes()::contains)
                .findFirst();
    }
}
