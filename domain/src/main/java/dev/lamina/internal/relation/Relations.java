package dev.lamina.internal.relation;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.memory.HeldItems;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Reference;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Middleware;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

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
                || SystemResources.isHistory(node);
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
    public Predicate<ObjectValue> matcher(
            Context context, ResourceNode node, Filter filter, List<ObjectValue> documents) {
        return node.derived().matcher(graph.language(), resolveFor(context, node, filter, documents));
    }

    /** Returns a filter for the items whose ancestors the caller can all read, as their own route requires. */
    public Filter underReadableAncestors(Caller caller, ResourceNode node) {
        return items().underAncestors(caller, node, Join.Visibility.READABLE);
    }

    /** Returns a filter as the resource's store can run it with no other query, or nothing if a join prevents that. */
    public Optional<Filter> forStore(Context context, ResourceNode node, Filter filter) {
        return Join.occursIn(filter) ? planner().forStore(context, node, filter) : Optional.of(filter);
    }

    HeldItems held(Context context, ResourceNode node) {
        return new HeldItems(context, store(node).storage());
    }

    /** Returns a filter for the items whose reference holds this key of a target, in any spelling that the target accepts. */
    public Filter referringTo(ResourceNode source, FieldPath path, Value key) {
        Reference reference = referenceAt(source, path);
        return !hasLooseTarget(source, path)
                ? Filter.in(path, List.of(key))
                : Join.toTarget(path, reference.resource(), reference.key(), Join.Visibility.LIVE)
                        .matching(Filter.in(reference.key(), List.of(key)))
                        .clause();
    }

    /** Tells whether the target of a reference is in a table that treats several spellings of the key as equal. */
    public boolean hasLooseTarget(ResourceNode source, FieldPath path) {
        Reference reference = referenceAt(source, path);
        return store(graph.node(reference.resource()))
                .looseFields()
                .contains(reference.key().toString());
    }

    private static Reference referenceAt(ResourceNode source, FieldPath path) {
        return requireNonNull(Forms.elementAt(source.shape(), path.keys()).reference());
    }

    /**
     * Maps each key that is stored with another spelling to that spelling. An existing table may accept several for one
     * key, such as another case, or 10.0.0.7/32 for 10.0.0.7, but shows only one of them.
     */
    public Map<Value, Value> storedKeys(Context context, ResourceNode target, FieldPath key, Collection<Value> given) {
        if (!isTable(target) || !Forms.elementAt(target.shape(), key.keys()).isOnly(Kind.STRING)) {
            return Map.of();
        }
        JoinedStore store = store(target);
        Set<Value> others = given.stream()
                .filter(value -> value instanceof StringValue text
                        && Texts.flaw(text.value()).isEmpty())
                .collect(Collectors.toCollection(HashSet::new));
        store.live()
                .find(
                        context,
                        Query.where(Filter.in(key, others)).includingHidden(),
                        item -> others.remove(key.find(item.document())));
        Map<Value, Value> stored = new HashMap<>();
        for (Value other : others) {
            Query alike = Query.where(store.widened(Filter.in(key, List.of(other))))
                    .limit(1)
                    .includingHidden();
            store.live().find(context, alike, item -> stored.put(other, requireNonNull(key.find(item.document()))));
        }
        return stored;
    }

    /** Tells whether a database orders one of the query's related keys by rules of its own, which a cursor cannot hold. */
    public boolean sortsByExistingTable(ResourceNode node, Query query) {
        return query.relatedKeys().values().stream()
                .flatMap(key -> key.steps().stream())
                .anyMatch(step -> isTable(node) || isTable(graph.node(step.resource())));
    }

    /** Returns a filter without joins that means the same for these documents, by looking up only their related items. */
    Filter resolveFor(Context context, ResourceNode node, Filter filter, List<ObjectValue> documents) {
        return Join.occursIn(filter)
                ? Join.replaceIn(
                        filter,
                        (join, path) -> resolveFor(context, node, planner().shortened(join), path, documents))
                : filter;
    }

    private Filter resolveFor(
            Context context, ResourceNode node, Join join, FieldPath path, List<ObjectValue> documents) {
        return switch (join.visibility()) {
            case STORED -> join.clause();
            case SELF -> join.withKeys(keysMatchingThemselves(context, node, join, path, documents));
            case READABLE, LISTABLE, CHILDREN, LIVE ->
                items().resolveAmong(context, join, RelatedItems.keysIn(documents, path));
        };
    }

    /** @param id the path of the item's id, which is nested in a version of the history */
    private List<Value> keysMatchingThemselves(
            Context context, ResourceNode node, Join join, FieldPath id, List<ObjectValue> documents) {
        List<String> holder = id.keys().subList(0, id.keys().size() - 1);
        List<ObjectValue> items = documents.stream()
                .map(document -> holder.isEmpty()
                        ? document
                        : requireNonNull(new FieldPath(holder).find(document)).asObject())
                .toList();
        return items.stream()
                .filter(matcher(
                        context,
                        SystemResources.isHistory(node) ? graph.node(SystemResources.ownerOf(node)) : node,
                        join.filter(),
                        items))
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
