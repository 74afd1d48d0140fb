package dev.lamina.internal.plan;

import dev.lamina.call.Options;
import dev.lamina.error.DefinitionException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.StartException;
import dev.lamina.internal.graph.Graph;
import dev.lamina.internal.graph.GraphCompiler;
import dev.lamina.internal.graph.Node;
import dev.lamina.model.QueryLanguage;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;

/** Compiles a definition whole: the graph, then the aliases, which need it. */
public final class Definitions {
    private Definitions() {}

    /** @throws DefinitionException with all mistakes */
    public static Graph compile(List<Resource> resources, Limits limits) {
        QueryLanguage language = ServiceLoader.load(QueryLanguage.class)
                .findFirst()
                .orElseThrow(() -> new StartException("lamina-query is not on the class path"));
        List<Mistake> mistakes = new ArrayList<>();
        GraphCompiler.Conditions conditions = (filter, shape) -> language.matcher(FilterCheck.check(
                language.filter(filter, limits.of(Limit.FILTER_DEPTH)), shape, true, limits, language));
        Graph graph = new Graph(GraphCompiler.compile(resources, conditions, mistakes), limits, language);
        graph.nodes()
                .values()
                .forEach(node -> node.definition()
                        .aliases()
                        .forEach((name, options) -> checkAlias(graph, node, name, options, mistakes)));
        if (!mistakes.isEmpty()) {
            throw new DefinitionException(mistakes);
        }
        return graph;
    }

    private static void checkAlias(Graph graph, Node node, String name, Options options, List<Mistake> mistakes) {
        Location location = GraphCompiler.locate(node.path()).at("aliases", name);
        Issues issues = new Issues();
        new QueryPlanner(graph, node, options, issues).list();
        try {
            ProjectionPlanner.plan(graph, node, options, issues);
        } catch (LaminaException unknownTarget) {
            issues.add("fields", String.valueOf(unknownTarget.getMessage()));
        }
        if (!node.allows(Mode.LIST)) {
            mistakes.add(new Mistake(location, "an alias needs the list mode"));
        }
        issues.asMap()
                .forEach((key, messages) ->
                        messages.forEach(message -> mistakes.add(new Mistake(location.at(key), message))));
    }
}
