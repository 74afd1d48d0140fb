package dev.lamina.internal.plan;

import dev.lamina.call.Options;
import dev.lamina.error.Issues;
import dev.lamina.internal.BoundedCache;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.json.ShapeCopiers;
import java.util.Optional;

/** Plans the {@code fields} option of calls, and remembers the projections of recent ones. It is thread-safe. */
public final class ProjectionCache {
    private static final int CAPACITY = 256;
    private static final int LONGEST_TEXT = 2_000;
    private static final int MAX_MEMBERS = 500;

    /** @param node belongs to one view of the graph, so callers with different field roles share no projection */
    private record Key(ResourceNode node, Optional<String> fields) {}

    private final BoundedCache<Key, Projection> projections = new BoundedCache<>(CAPACITY);
    private final ShapeCopiers copiers = new ShapeCopiers();

    /** The result must not be used if an issue was added. */
    public Projection plan(ResourceGraph graph, ResourceNode node, Options options, Issues issues) {
        Key key = new Key(node, options.fields());
        Projection known = projections.find(key);
        if (known != null) {
            return known;
        }
        ProjectionPlanner planner = new ProjectionPlanner(graph, copiers, issues);
        Projection planned = planner.plan(node, options.fields());
        if (issues.isEmpty() && planner.isRepeatable() && (options.fields().isEmpty() || isSmall(planned))) {
            projections.put(key, planned);
        }
        return planned;
    }

    private static boolean isSmall(Projection projection) {
        return projection.text().length() <= LONGEST_TEXT
                && projection.copyPlans().values().stream()
                                .mapToInt(CopyPlan::members)
                                .sum()
                        <= MAX_MEMBERS;
    }
}
