package dev.lamina.internal.graph;

import dev.lamina.ApiOutline;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.SpellingHints;
import dev.lamina.model.FieldPath;
import dev.lamina.resource.Action;
import dev.lamina.resource.Resource;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Schema;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Validator;
import dev.lamina.storage.ExistingTable;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles resources into a graph, and collects all mistakes in their definitions. */
public final class GraphCompiler {
    private static final Shape UNKNOWN_ID =
            Shape.builder().kinds(Set.of(Kind.STRING)).build();

    /** Compiles the filters in a resource's definition, once its shape is known. */
    public interface Conditions {
        /**
         * Returns the fields that an access rule tests for equality. An invalid rule has none, and is reported
         * elsewhere.
         */
        List<FieldPath> fieldsOf(String rule);

        /** @throws InvalidValueException when the filter is wrong */
        Predicate<ObjectValue> compile(String filter, Shape shape);
    }

    private final Conditions conditions;
    private final Predicate<Set<String>> holdsOneOf;
    private final List<Mistake> mistakes;
    private final Map<String, Shape> ids = new LinkedHashMap<>();
    private final Map<String, ResourceNode> nodes = new LinkedHashMap<>();

    private GraphCompiler(Conditions conditions, Predicate<Set<String>> holdsOneOf, List<Mistake> mistakes) {
        this.conditions = conditions;
        this.holdsOneOf = holdsOneOf;
        this.mistakes = mistakes;
    }

    /** Returns the nodes by path. They can be served only if no mistake was found. */
    public static Map<String, ResourceNode> compile(
            List<Resource> resources,
            Conditions conditions,
            Predicate<Set<String>> holdsOneOf,
            List<Mistake> mistakes) {
        GraphCompiler compiler = new GraphCompiler(conditions, holdsOneOf, mistakes);
        if (resources.isEmpty()) {
            compiler.report(Location.ROOT.at("resources"), "at least one resource is needed");
        }
        resources.forEach(resource -> compiler.learnIds(resource, resource.name()));
        resources.forEach(resource -> compiler.add(resource, null));
        compiler.nodes.values().forEach(compiler::link);
        if (compiler.nodes.values().stream()
                .allMatch(node -> node.shape().scalarKind(FieldPath.ID).isPresent())) {
            Stream.concat(
                            compiler.nodes.values().stream()
                                    .filter(node -> node.definition().hasHistory())
                                    .map(SystemResources::history),
                            Stream.concat(
                                    compiler.nodes.values().stream()
                                            .filter(node ->
                                                    node.definition().blob().isPresent())
                                            .map(SystemResources::uploads),
                                    Stream.of(SystemResources.answers())))
                    .toList()
                    .forEach(node -> compiler.nodes.put(node.path(), node));
        }
        return Collections.unmodifiableMap(compiler.nodes);
    }

    /** Returns the location in the definition of the resource with this path. */
    public static Location locate(String path) {
        Location location = Location.ROOT;
        for (String name : FieldPath.of(path).keys()) {
            location = location.at("resources", name);
        }
        return location;
    }

    /** Finds the type of each resource's id in a first pass, because a reference has the type of its target's id. */
    private void learnIds(Resource resource, String path) {
        Shape id = resource.schema()
                .compile(new Compilation(false), Location.ROOT)
                .shape()
                .fields()
                .get("id");
        ids.put(path, id != null && ResourceChecker.isIdShape(id) ? id : UNKNOWN_ID);
        resource.resources().forEach(child -> learnIds(child, path + "." + child.name()));
    }

    private void add(Resource resource, @Nullable ResourceNode parent) {
        String path = parent == null ? resource.name() : parent.path() + "." + resource.name();
        Location location = (parent == null ? Location.ROOT : locate(parent.path())).at("resources", resource.name());
        // Some databases do not tell table names apart by case.
        nodes.keySet().stream()
                .filter(path::equalsIgnoreCase)
                .findAny()
                .ifPresent(taken -> report(location, "there is already a resource " + Texts.quote(taken)));
        Compilation compilation = new Compilation(true);
        boolean hasBlob = resource.blob().isPresent();
        if (hasBlob
                && (resource.schema()
                                .compile(new Compilation(false), location)
                                .shape()
                                .fields()
                                .containsKey("blob")
                        || resource.actions().stream()
                                .anyMatch(action -> action.name().equals("blob")))) {
            report(location.at("blob"), "takes the name \"blob\" for itself, which a field or an action has");
            hasBlob = false;
        }
        Validator validator =
                (hasBlob ? resource.schema().withBlob() : resource.schema()).compile(compilation, location);
        Shape shape = withParentReference(resource, validator.shape(), parent, location);
        compilation.pending.forEach(condition -> condition.accept(shape));
        new ResourceChecker(resource, shape, location, mistakes).check(parent == null);
        boolean isObject = shape.kinds().equals(Set.of(Kind.OBJECT));
        ResourceNode node = new ResourceNode(
                resource,
                parent,
                validator,
                new Layout(
                        path,
                        shape,
                        isObject
                                ? IndexPlanner.of(
                                        resource,
                                        shape,
                                        resource.access().orElse(List.of()).stream()
                                                .flatMap(rule -> rule.where().stream())
                                                .flatMap(where -> conditions.fieldsOf(where).stream())
                                                .toList())
                                : List.of(),
                        resource.collection(),
                        resource.table().map(table -> new ExistingTable(table, resource.key()))),
                operations(resource, location));
        nodes.put(path, node);
        resource.resources().forEach(child -> add(child, node));
    }

    private Map<String, ApiOutline.Operation> operations(Resource resource, Location location) {
        Map<String, ApiOutline.Operation> operations = new LinkedHashMap<>();
        for (Action action : resource.actions()) {
            Location at = location.at("actions", action.name());
            Function<Schema, Validator> compile = schema -> {
                Compilation compilation = new Compilation(true);
                Validator validator = schema.compile(compilation, at);
                compilation.pending.forEach(condition -> condition.accept(validator.shape()));
                if (!validator.shape().isOnly(Kind.OBJECT)) {
                    report(at, "its input and its output must be objects");
                }
                return validator;
            };
            boolean taken = operations.put(
                            action.name(),
                            new ApiOutline.Operation(
                                    action,
                                    action.input().map(compile),
                                    action.output().map(compile)))
                    != null;
            if (taken
                    || resource.resources().stream()
                            .anyMatch(child -> child.name().equals(action.name()))) {
                report(at, "has the name of another action, or of a sub-resource");
            }
        }
        return operations;
    }

    /**
     * Makes the parent field a reference. It must never point to a missing parent, even if it is declared as a plain
     * string or integer.
     */
    private Shape withParentReference(
            Resource resource, Shape shape, @Nullable ResourceNode parent, Location location) {
        Location at = location.at("parent");
        if (parent == null || resource.parent().isEmpty()) {
            if (parent != null) {
                report(location, "a sub-resource needs \"parent\": the field that holds its parent's id");
            } else if (resource.parent().isPresent()) {
                report(at, "only a sub-resource has a parent");
            }
            return shape;
        }
        String name = resource.parent().get();
        Shape field = shape.fields().get(name);
        if (field == null || name.equals("id")) {
            report(
                    at,
                    field != null
                            ? "the id cannot be the parent field"
                            : "unknown field " + Texts.quote(name)
                                    + SpellingHints.hint(name, shape.fields().keySet()));
            return shape;
        }
        Reference reference =
                Objects.requireNonNullElse(field.reference(), new Reference(parent.path(), OnDelete.RESTRICT));
        if (!reference.resource().equals(parent.path())
                || !field.kinds()
                        .equals(ids.getOrDefault(parent.path(), UNKNOWN_ID).kinds())
                || field.computation() != null) {
            report(at, Texts.quote(name) + " must be a reference to " + parent.path() + ", and not nullable");
        } else if (reference.onDelete() == OnDelete.UNSET) {
            report(field.location().at("onDelete"), "a parent field cannot be unset");
        }
        return shape.toBuilder()
                .field(name, field.toBuilder().reference(reference).build())
                .build();
    }

    private void link(ResourceNode source) {
        Map<Reference, List<SchemaPosition>> positions = new LinkedHashMap<>();
        for (SchemaPosition position : SchemaPosition.beneath(source.shape())) {
            Reference reference = position.shape().reference();
            if (reference != null && reference.onDelete() != OnDelete.IGNORE) {
                positions.computeIfAbsent(reference, key -> new ArrayList<>()).add(position);
            }
        }
        positions.forEach((reference, at) -> {
            ResourceNode target = nodes.get(reference.resource());
            if (target != null) {
                target.addIncoming(new ReferenceLink(source, reference, at));
            }
        });
    }

    private void report(Location location, String message) {
        mistakes.add(new Mistake(location, message));
    }

    private final class Compilation implements SchemaContext {
        private final boolean reports;
        private final List<Consumer<Shape>> pending = new ArrayList<>();

        Compilation(boolean reports) {
            this.reports = reports;
        }

        @Override
        public void report(Location location, String mistake) {
            if (reports) {
                GraphCompiler.this.report(location, mistake);
            }
        }

        @Override
        public boolean holdsOneOf(Set<String> roles) {
            return holdsOneOf.test(roles);
        }

        @Override
        public Shape idOf(String resource, Location location) {
            if (!ids.containsKey(resource)) {
                String hint = ids.keySet().stream()
                        .filter(path -> path.endsWith("." + resource))
                        .findFirst()
                        .map(path -> SpellingHints.hint(path, List.of(path)))
                        .orElseGet(() -> SpellingHints.hintOrChoices(resource, ids.keySet()));
                report(location, "unknown resource " + Texts.quote(resource) + hint);
            }
            return ids.getOrDefault(resource, UNKNOWN_ID);
        }

        @Override
        public Predicate<ObjectValue> condition(String filter, Location location) {
            AtomicReference<Predicate<ObjectValue>> matcher = new AtomicReference<>(document -> false);
            pending.add(shape -> {
                try {
                    matcher.set(conditions.compile(filter, shape));
                } catch (InvalidValueException wrong) {
                    report(location, wrong.issue());
                }
            });
            return document -> matcher.get().test(document);
        }
    }
}
