package dev.lamina.internal.graph;

import dev.lamina.ApiOutline;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.SpellingHints;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.resource.Action;
import dev.lamina.resource.Resource;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Schema;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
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
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles resources into a graph, and collects all mistakes in their definitions. */
public final class GraphCompiler {
    private static final FieldConditions.Variant NONE_MET = new FieldConditions.Variant(Set.of(), false);

    /** Compiles the filters in a resource's definition, once its shape is known. */
    public interface Conditions {
        /** Parses a filter that may name claims. An invalid one matches nothing, and is reported elsewhere. */
        Filter parseRule(String rule);

        /** Notes a field's {@code readWhere} or {@code writeWhere}, which can be checked only when the graph is complete. */
        void declare(String resource, String filter, Location location);

        /** @throws InvalidValueException when the filter is wrong */
        Predicate<ObjectValue> compile(String filter, Shape shape);
    }

    private final Conditions conditions;
    private final Predicate<Set<String>> holdsOneOf;
    private final Map<String, StoredForm> concealed;
    private final List<Mistake> mistakes;
    private final ReferenceKeys keys = new ReferenceKeys(this::draft);
    private final Map<String, ResourceNode> nodes = new LinkedHashMap<>();

    private GraphCompiler(
            Conditions conditions,
            Predicate<Set<String>> holdsOneOf,
            Map<String, StoredForm> concealed,
            List<Mistake> mistakes) {
        this.conditions = conditions;
        this.holdsOneOf = holdsOneOf;
        this.concealed = concealed;
        this.mistakes = mistakes;
    }

    /**
     * Returns the nodes by path. They can be served only if no mistake was found.
     *
     * @param concealed the removed fields that must stay hidden, by the path of their resource
     */
    public static Map<String, ResourceNode> compile(
            List<Resource> resources,
            Conditions conditions,
            Predicate<Set<String>> holdsOneOf,
            Map<String, StoredForm> concealed,
            List<Mistake> mistakes) {
        GraphCompiler compiler = new GraphCompiler(conditions, holdsOneOf, concealed, mistakes);
        if (resources.isEmpty()) {
            compiler.report(Location.ROOT.at("resources"), "at least one resource is needed");
        }
        resources.forEach(resource -> compiler.keys.learn(resource, resource.name()));
        resources.forEach(resource -> compiler.add(resource, null));
        RelationLinker linker = new RelationLinker(compiler.nodes, mistakes);
        linker.link();
        new FormerNameChecker(mistakes).check(compiler.nodes);
        compiler.nodes
                .values()
                .forEach(node ->
                        compiler.rules(node.definition()).forEach(rule -> linker.indexRelatedFields(node, rule)));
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

    /** Compiles a schema only to learn its fields. */
    private Shape draft(Resource resource) {
        return resource.schema()
                .compile(compilation(NONE_MET, new ArrayList<>()), Location.ROOT)
                .shape();
    }

    private SchemaCompilation compilation(FieldConditions.Variant variant, List<Mistake> found) {
        return new SchemaCompilation(keys, conditions, holdsOneOf, variant, found);
    }

    private Stream<Filter> rules(Resource resource) {
        return resource.access().orElse(List.of()).stream()
                .flatMap(rule -> rule.where().stream())
                .map(conditions::parseRule);
    }

    private void add(Resource resource, @Nullable ResourceNode parent) {
        String path = parent == null ? resource.name() : parent.path() + "." + resource.name();
        Location location = (parent == null ? Location.ROOT : locate(parent.path())).at("resources", resource.name());
        // Some databases do not tell table names apart by case.
        nodes.keySet().stream()
                .filter(path::equalsIgnoreCase)
                .findAny()
                .ifPresent(taken -> report(location, "there is already a resource " + Texts.quote(taken)));
        SchemaCompilation compilation = compilation(NONE_MET, mistakes);
        boolean hasBlob = resource.blob().isPresent();
        if (hasBlob
                && (draft(resource).fields().containsKey("blob")
                        || resource.actions().stream()
                                .anyMatch(action -> action.name().equals("blob")))) {
            report(location.at("blob"), "takes the name \"blob\" for itself, which a field or an action has");
            hasBlob = false;
        }
        Schema schema = hasBlob ? resource.schema().withBlob() : resource.schema();
        Validator validator = concealing(path, compilation.compile(schema, location));
        Shape shape = withParentReference(resource, validator.shape(), parent, location, mistakes);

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
                                        rules(resource)
                                                .flatMap(Filter::clauses)
                                                .filter(clause -> clause.condition() instanceof Condition.In)
                                                .map(Filter.Where::path)
                                                .toList())
                                : List.of(),
                        resource.collection(),
                        resource.table().map(table -> new ExistingTable(table, resource.key()))),
                operations(resource, location),
                fieldConditions(compilation, variant -> {
                    Validator compiled = concealing(
                            path, compilation(variant, new ArrayList<>()).compile(schema, location));
                    return new ReshapedValidator(
                            compiled,
                            withParentReference(resource, compiled.shape(), parent, location, new ArrayList<>()));
                }));
        compilation.declared.forEach((at, filter) -> conditions.declare(path, filter, at));
        nodes.put(path, node);
        resource.resources().forEach(child -> add(child, node));
    }

    private Validator concealing(String path, Validator validator) {
        StoredForm removed = concealed.get(path);
        return removed == null ? validator : validator.concealing(removed);
    }

    private @Nullable FieldConditions fieldConditions(
            SchemaCompilation base, Function<FieldConditions.Variant, Validator> variants) {
        Map<String, Filter> parsed = new LinkedHashMap<>();
        base.tested.forEach(filter -> parsed.put(filter, conditions.parseRule(filter)));
        return parsed.isEmpty() ? null : new FieldConditions(parsed, base.testedForReading, variants);
    }

    private Map<String, ApiOutline.Operation> operations(Resource resource, Location location) {
        Map<String, ApiOutline.Operation> operations = new LinkedHashMap<>();
        for (Action action : resource.actions()) {
            Location at = location.at("actions", action.name());
            Function<Schema, Validator> compile = schema -> {
                SchemaCompilation compilation = compilation(NONE_MET, mistakes);
                Validator validator = compilation.compile(schema, at);
                compilation.declared.keySet().forEach(key -> report(key, "applies only to the fields of a resource"));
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
            Resource resource, Shape shape, @Nullable ResourceNode parent, Location location, List<Mistake> found) {
        BiConsumer<Location, String> report = (where, message) -> found.add(new Mistake(where, message));
        Location at = location.at("parent");
        if (parent == null || resource.parent().isEmpty()) {
            if (parent != null) {
                report.accept(location, "a sub-resource needs \"parent\": the field that holds its parent's id");
            } else if (resource.parent().isPresent()) {
                report.accept(at, "only a sub-resource has a parent");
            }
            return shape;
        }
        String name = resource.parent().get();
        Shape field = shape.fields().get(name);
        if (field == null || name.equals("id")) {
            report.accept(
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
                || !field.kinds().equals(keys.idOf(parent.path(), unknown -> {}).kinds())
                || !reference.key().equals(FieldPath.ID)
                || field.computation() != null) {
            report.accept(at, Texts.quote(name) + " must be a reference to " + parent.path() + ", and not nullable");
        } else if (reference.onDelete() == OnDelete.UNSET) {
            report.accept(field.location().at("onDelete"), "a parent field cannot be unset");
        }
        return shape.toBuilder()
                .field(name, field.toBuilder().reference(reference).build())
                .build();
    }

    private void report(Location location, String message) {
        mistakes.add(new Mistake(location, message));
    }
}
