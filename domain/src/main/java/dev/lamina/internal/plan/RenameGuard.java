package dev.lamina.internal.plan;

import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import java.util.List;
import java.util.Map;

/**
 * Keeps a rule from matching an item only because a renamed field has not been moved yet. Otherwise a condition such as
 * "not private" would hold for every such item.
 */
record RenameGuard(ResourceGraph graph, ResourceNode node) {
    /** @param grants whether a match grants access. Inside a negation, a match denies it */
    Filter apply(Filter filter, boolean grants) {
        return switch (filter) {
            case Filter.And and ->
                new Filter.And(
                        and.parts().stream().map(part -> apply(part, grants)).toList());
            case Filter.Or or ->
                new Filter.Or(
                        or.parts().stream().map(part -> apply(part, grants)).toList());
            case Filter.Where clause -> {
                Join join = Join.of(clause);
                if (join == null) {
                    yield guarded(clause, clause.path().keys(), grants);
                }
                ResourceNode related = join.visibility() == Join.Visibility.SELF ? node : graph.node(join.resource());
                Filter inner = new RenameGuard(graph, related).apply(join.filter(), grants != join.negated());
                yield guarded(join.matching(inner).clause(), join.local().keys(), grants);
            }
        };
    }

    private Filter guarded(Filter clause, List<String> keys, boolean grants) {
        Filter result = clause;
        for (Map.Entry<FieldPath, FieldPath> rename : node.renamedFields().entrySet()) {
            List<String> renamed = rename.getValue().keys();
            int shared = Math.min(keys.size(), renamed.size());
            if (keys.subList(0, shared).equals(renamed.subList(0, shared))) {
                Filter former = new Filter.Where(rename.getKey(), new Condition.Exists(!grants));
                result = grants ? result.and(former) : result.or(former);
            }
        }
        return result;
    }
}
