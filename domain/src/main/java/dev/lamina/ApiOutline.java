package dev.lamina;

import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.resource.Action;
import dev.lamina.resource.Resource;
import dev.lamina.shape.SchemaPurpose;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.shape.Validator;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import java.util.HashSet;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Describes the resources of an API as one caller may see them. Callers with the same field roles get the same object,
 * so it can be a cache key.
 */
@Internal
public final class ApiOutline {
    /**
     * Describes one resource.
     *
     * @param path its dotted path, such as {@code users.posts}
     */
    public record Part(
            String path,
            Resource definition,
            Shape shape,
            Validator validator,
            List<Operation> actions,
            List<Part> resources,
            List<Inverse> inverses) {
        /** Returns a JSON Schema (2020-12). It does not require fields that the URL or an access rule fills in. */
        public ObjectValue schema(SchemaPurpose purpose) {
            Set<String> supplied = new HashSet<>(purpose == SchemaPurpose.REPLACE ? Set.of("id") : Set.of());
            definition.parent().ifPresent(supplied::add);
            definition.table().ifPresent(any -> supplied.add("id"));
            if (purpose != SchemaPurpose.REPLACE) {
                definition
                        .access()
                        .orElse(List.of())
                        .forEach(rule -> supplied.addAll(rule.set().members().keySet()));
            }
            return validator.describe(purpose, supplied);
        }

        /** Tells whether the resource has a searchable field. The caller may be unable to read it. */
        public boolean isSearchable() {
            return shape.contains(field -> field.is(Trait.SEARCHABLE));
        }

        /** Returns this resource and all its sub-resources, parents first. */
        public Stream<Part> andBeneath() {
            return Stream.concat(Stream.of(this), resources.stream().flatMap(Part::andBeneath));
        }
    }

    /**
     * Describes an inverse relation whose items can be listed.
     *
     * @param source the path of the resource that holds the reference
     */
    public record Inverse(String name, String source) {}

    /** Holds an action with its schemas compiled. */
    public record Operation(Action action, Optional<Validator> input, Optional<Validator> output) {}

    /** Holds the title, version and description of an API. */
    public record Heading(String title, Optional<String> version, Optional<String> description) {}

    private final Heading heading;

    private final List<Part> resources;

    ApiOutline(Heading heading, ResourceGraph graph) {
        this.heading = heading;

        this.resources = parts(graph.nodes().values().stream().filter(node -> node.parent() == null));
    }

    private static List<Part> parts(Stream<ResourceNode> nodes) {
        return nodes.filter(node -> !node.isSystemResource())
                .map(node -> new Part(
                        node.path(),
                        node.definition(),
                        node.widestShape(),
                        node.widestValidator(),
                        List.copyOf(node.operations().values()),
                        parts(node.children().values().stream()),
                        node.visibleRelations().values().stream()
                                .filter(relation -> !relation.isSubResource()
                                        && relation.source().allows(Mode.LIST))
                                .map(relation -> new Inverse(
                                        relation.name(), relation.source().path()))
                                .toList()))
                .toList();
    }

    public Heading heading() {
        return heading;
    }

    /** Returns all resources, parents first. */
    public Stream<Part> parts() {
        return resources.stream().flatMap(Part::andBeneath);
    }

    /** Returns the top-level resources. */
    public List<Part> resources() {
        return resources;
    }

    /** @throws NoSuchElementException when there is no resource at the path */
    public Part resource(String path) {
        return parts().filter(part -> part.path().equals(path)).findFirst().orElseThrow();
    }
}
