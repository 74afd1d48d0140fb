package dev.lamina.internal.relation;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Middleware;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** Evaluates {@link Join}s, by preparing them for a store that runs them, or by looking up the related items. */
public final class Relations {
    private final ResourceGraph graph;
    private final Function<ResourceNode, JoinedStore> stores;

    public Relations(ResourceGraph graph, Function<ResourceNode, JoinedStore> stores) {
        this.graph = graph;
        this.stores = stores;
    }

    /** Tells whether a filter or a sort on the resource can have a join. */
    public static boolean areReachableFrom(ResourceNode node) {
        return !node.relations().isEmpty()
                || node.shape().contains(shape -> shape.reference() != null)
                || node.path().endsWith("." + SystemResources.HISTORY);
    }

    /**
     * Returns the layer that evaluates the joins in a resource's queries.
     *
     * @param passesJoins whether all layers beneath it can be given a join
     */
    public Middleware layer(ResourceNode node, boolean passesJoins) {
        return next -> new JoinStorer(this, node, next, passesJoins);
    }

    /** Returns a test for these documents, which need not be stored. Related items are read as they are now. */
    public Predicate<ObjectValue> matcher(Context context, Filter filter, List<ObjectValue> documents) {
        return graph.language().matcher(resolveFor(context, filter, documents));
    }

    /** Returns a filter for the items whose ancestors the caller can all read, as their own route requires. */
    public Filter underReadableAncestors(Caller caller, ResourceNode node) {
        return items().underAncestors(caller, node, Join.Visibility.READABLE);
    }

    /** Tells whether a database orders one of the query's related keys by rules of its own, which a cursor cannot hold. */
    public boolean sortsByExistingTable(ResourceNode node, Query query) {
        return query.relatedKeys().values().stream()
                .flatMap(key -> key.steps().stream())
                .anyMatch(step -> isTable(node) || isTable(graph.node(step.resource())));
    }

    /** Returns a filter without joins that means the same for these documents, by looking up only their related items. */
    Filter resolveFor(Context context, Filter filter, List<ObjectValue> documents) {
        return Join.occursIn(filter)
                ? Join.replaceIn(
                        filter, (join, path) -> resolveFor(context, planner().shortened(join), path, documents))
                : filter;
    }

    private Filter resolveFor(Context context, Join join, FieldPath path, List<ObjectValue> documents) {
        return switch (join.visibility()) {
            case STORED -> join.clause();
            case SELF -> join.withKeys(keysMatchingThemselves(context, join, path, documents));
            case READABLE, LISTABLE, CHILDREN, LIVE -> {
                Set<Value> candidates = RelatedItems.keysIn(documents, path);
                Set<Value> found = new LinkedHashSet<>();
                items().lookUp(
                                context,
                                join,
                                candidates,
                                item -> join.remote().forEachScalar(item.document(), found::add));
                found.retainAll(candidates);
                yield join.withKeys(found);
            }
        };
    }

    /** @param id the path of the item's id, which is nested in a version of the history */
    private List<Value> keysMatchingThemselves(Context context, Join join, FieldPath id, List<ObjectValue> documents) {
        List<String> holder = id.keys().subList(0, id.keys().size() - 1);
        List<ObjectValue> items = documents.stream()
                .map(document -> holder.isEmpty()
                        ? document
                        : requireNonNull(new FieldPath(holder).find(document)).asObject())
                .toList();
        return items.stream()
                .filter(matcher(context, join.filter(), items))
                .map(SortKey.BY_ID::valueIn)
                .toList();
    }

    RelatedItems items() {
        return new RelatedItems(this);
    }

    JoinPlanner planner() {
        return new JoinPlanner(this);
    }

    JoinedStore store(ResourceNode node) {
        return stores.apply(node);
    }

    ResourceGraph graph() {
        return graph;
    }

    static boolean isTable(ResourceNode node) {
        return node.layout().table().isPresent();
    }
}
