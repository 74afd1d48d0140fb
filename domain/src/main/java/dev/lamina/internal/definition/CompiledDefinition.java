package dev.lamina.internal.definition;

import dev.lamina.call.Options;
import dev.lamina.error.DefinitionException;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.StartException;
import dev.lamina.internal.graph.GraphCompiler;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.internal.middleware.AccessControl;
import dev.lamina.internal.plan.Aliases;
import dev.lamina.internal.plan.FilterChecker;
import dev.lamina.internal.plan.FilterTemplate;
import dev.lamina.internal.plan.TargetFilter;
import dev.lamina.internal.serial.SerialIds;
import dev.lamina.model.Filter;
import dev.lamina.model.QueryLanguage;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Compiles a whole definition into a graph. A caller who lacks a role that a field requires gets a separate graph, in
 * which that field is hidden or read-only. The checks for hidden and read-only fields then enforce field roles too.
 */
public final class CompiledDefinition {
    /** Holds a field's {@code readWhere} or {@code writeWhere}. */
    private record FieldCondition(String resource, String filter) {}

    private final List<Resource> resources;
    private final Limits limits;
    private final QueryLanguage language;
    private final Set<String> fieldRoles = new HashSet<>();
    private final Map<Location, FieldCondition> fieldConditions = new LinkedHashMap<>();
    private final Map<Set<String>, ResourceGraph> views = new ConcurrentHashMap<>();
    private final Map<String, StoredForm> concealed;
    private final ResourceGraph graph;

    /** @throws DefinitionException with all mistakes */
    public CompiledDefinition(List<Resource> resources, Limits limits, boolean accessRequired) {
        this.concealed = Map.of();
        this.resources = List.copyOf(resources);
        this.limits = limits;
        this.language = ServiceLoader.load(QueryLanguage.class)
                .findFirst()
                .orElseThrow(() -> new StartException("lamina-query is not on the class path"));
        List<Mistake> mistakes = new ArrayList<>();
        this.graph = compile(
                roles -> {
                    fieldRoles.addAll(roles);
                    return true;
                },
                fieldConditions,
                mistakes);
        fieldConditions.forEach((location, condition) -> reportAt(
                location,
                mistakes,
                () -> FilterTemplate.check(
                        graph, graph.node(condition.resource()), FilterTemplate.CLAIM, condition.filter(), true)));
        for (ResourceNode node : graph.nodes().values()) {
            node.definition().aliases().forEach((name, options) -> checkAlias(node, name, options, mistakes));
            if (!node.isSystemResource()) {
                checkTargetFilters(node, mistakes);
                SerialIds.check(node, mistakes);
            }
            if (node.definition().access().isPresent()) {
                AccessControl.check(graph, node, mistakes);
            } else if (accessRequired && !node.isSystemResource()) {
                mistakes.add(new Mistake(
                        GraphCompiler.locate(node.path()),
                        "with auth, each resource needs \"access\"; [{who: anyone}] opens it to all"));
            }
        }
        if (!mistakes.isEmpty()) {
            throw new DefinitionException(mistakes);
        }
    }

    /** The definition has been checked as it was written, so what the added fields would make a mistake is ignored. */
    private CompiledDefinition(CompiledDefinition checked, Map<String, StoredForm> concealed) {
        this.concealed = concealed;
        this.resources = checked.resources;
        this.limits = checked.limits;
        this.language = checked.language;
        fieldRoles.addAll(checked.fieldRoles);
        this.graph = compile(roles -> true, fieldConditions, new ArrayList<>());
    }

    /** @param removed the removed fields that must stay hidden, by the path of their resource */
    public CompiledDefinition concealing(Map<String, StoredForm> removed) {
        return removed.isEmpty() ? this : new CompiledDefinition(this, removed);
    }

    /** Returns the graph for a caller who has every role. */
    public ResourceGraph graph() {
        return graph;
    }

    public ResourceGraph graph(Caller caller) {
        if ((fieldRoles.isEmpty() && fieldConditions.isEmpty()) || caller.standing() == Caller.Standing.SYSTEM) {
            return graph;
        }
        Set<String> held = caller.roles().stream().filter(fieldRoles::contains).collect(Collectors.toSet());
        // Mistakes are ignored in a view. For example, a field may be both hidden from this caller and filterable.
        return views.computeIfAbsent(
                held, key -> compile(roles -> !Collections.disjoint(roles, held), new HashMap<>(), new ArrayList<>()));
    }

    private ResourceGraph compile(
            Predicate<Set<String>> holdsOneOf, Map<Location, FieldCondition> declared, List<Mistake> mistakes) {
        GraphCompiler.Conditions conditions = new GraphCompiler.Conditions() {
            @Override
            public Predicate<ObjectValue> compile(String filter, Shape shape) {
                return new DerivedValues(shape)
                        .matcher(
                                language,
                                FilterChecker.checkWithin(
                                        language.filter(filter, limits.of(Limit.FILTER_DEPTH)),
                                        shape,
                                        limits,
                                        language));
            }

            @Override
            public Filter parseRule(String rule) {
                try {
                    return language.template(rule, FilterTemplate.CLAIM, limits.of(Limit.FILTER_DEPTH))
                            .value();
                } catch (InvalidValueException wrong) {
                    return new Filter.Or(List.of());
                }
            }

            @Override
            public void declare(String resource, String filter, Location location) {
                declared.put(location, new FieldCondition(resource, filter));
            }
        };

        return new ResourceGraph(
                GraphCompiler.compile(resources, conditions, holdsOneOf, concealed, mistakes), limits, language);
    }

    private void checkAlias(ResourceNode node, String name, Options options, List<Mistake> mistakes) {
        Location location = GraphCompiler.locate(node.path()).at("aliases", name);
        Issues issues = new Issues();
        Aliases.check(graph, node, options, issues);

        if (!node.allows(Mode.LIST)) {
            mistakes.add(new Mistake(location, "an alias needs the list mode"));
        }
        issues.asMap()
                .forEach((key, messages) ->
                        messages.forEach(message -> mistakes.add(new Mistake(location.at(key), message))));
    }

    /** Checks the {@code where} of each reference against its target, and its placeholders against the referring resource. */
    private void checkTargetFilters(ResourceNode node, List<Mistake> mistakes) {
        node.shape().forEachNested(field -> {
            Reference reference = field.reference();
            ResourceNode target = reference == null ? null : graph.nodes().get(reference.resource());
            if (reference != null && target != null) {
                reference
                        .where()
                        .ifPresent(text -> reportAt(
                                field.location().at("where"),
                                mistakes,
                                () -> TargetFilter.check(graph, node, target, text)));
            }
        });
    }

    private static void reportAt(Location location, List<Mistake> mistakes, Runnable check) {
        try {
            check.run();
        } catch (InvalidValueException wrong) {
            mistakes.add(new Mistake(location, wrong.issue()));
        }
    }
}
