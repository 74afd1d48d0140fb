package dev.lamina.internal.call;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.middleware.FilteredStorer;
import dev.lamina.internal.store.ResourceStore;
import dev.lamina.internal.store.Stores;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Applies the rules of an item's ancestors when the call does not name them, as a URL would. The caller must be allowed to
 * read each ancestor. One that is softly deleted or expired is judged by its rules like any other.
 */
public final class AncestorRules {
    private final Stores stores;
    private final Context context;
    private final Map<ResourceNode, Set<Value>> granted;

    /** @param granted items that count as readable, with their own ancestors */
    public AncestorRules(Stores stores, Context context, Map<ResourceNode, Set<Value>> granted) {
        this.stores = stores;
        this.context = context.related(Mode.READ);
        this.granted = granted;
    }

    AncestorRules(Stores stores, Context context) {
        this(stores, context, Map.of());
    }

    /** Returns the resource's storer without the items that have an ancestor which the caller may not read. */
    static Storer guarding(Stores stores, ResourceNode node) {
        return new FilteredStorer(stores.of(node)) {
            @Override
            protected Filter existing(Context context, Filter asked) {
                return new AncestorRules(stores, context).reachable(node, asked);
            }

            // The item was found under its ancestors just before, and the write expects the tag that it had then.
            @Override
            public Optional<Item> replace(Context context, Item item, Filter expected) {
                return stores.of(node).replace(context, item, expected);
            }
        };
    }

    /** Tells whether an ancestor's rules or middleware may hide some of the resource's items from the caller. */
    public boolean mayRefuse(ResourceNode node) {
        ResourceNode parent = node.parent();
        if (parent == null || context.caller().standing() == Caller.Standing.SYSTEM) {
            return false;
        }
        ResourceStore store = stores.store(parent);
        return store.hasUnknownGuards()
                || !store.readableBy(context.caller()).equals(Filter.all())
                || mayRefuse(parent);
    }

    /** Tells whether the caller may read all ancestors of each of these items. */
    public boolean allow(ResourceNode node, Collection<Value> ids) {
        if (!mayRefuse(node)) {
            return true;
        }
        Set<Value> parents = parentsOf(node, ids);
        return readable(requireNonNull(node.parent()), parents).size() == parents.size();
    }

    /** Returns the ids of the items that the caller may read and whose ancestors the caller may all read. */
    public Set<Value> readable(ResourceNode node, Set<Value> ids) {
        Set<Value> given = granted.getOrDefault(node, Set.of());
        Set<Value> readable = ids.stream().filter(given::contains).collect(Collectors.toCollection(HashSet::new));
        List<Value> others = ids.stream().filter(id -> !given.contains(id)).toList();
        for (List<Value> some : Lists.partition(others, Call.IDS_PER_QUERY)) {
            readable.addAll(readable(node, Filter.in(FieldPath.ID, some)));
        }
        return readable;
    }

    private Set<Value> readable(ResourceNode node, Filter which) {
        boolean checksParents = mayRefuse(node);
        Map<Value, Value> parentById = new HashMap<>();
        stores.of(node)
                .find(
                        context,
                        Query.where(which).includingHidden(),
                        item -> parentById.put(
                                item.id(), checksParents ? node.parentIdIn(item.document()) : NullValue.NULL));
        if (checksParents) {
            parentById.values().retainAll(readable(requireNonNull(node.parent()), new HashSet<>(parentById.values())));
        }
        return parentById.keySet();
    }

    /**
     * Returns a filter for the items under readable parents. If the caller's filter names ids, only their parents are
     * checked. Otherwise all readable parents are loaded.
     */
    Filter reachable(ResourceNode node, Filter asked) {
        ResourceNode parent = requireNonNull(node.parent());
        return Filter.in(
                FieldPath.of(node.parentField()),
                asked.ids()
                        .map(ids -> readable(parent, parentsOf(node, ids)))
                        .orElseGet(() -> readable(parent, Filter.all())));
    }

    private Set<Value> parentsOf(ResourceNode node, Collection<Value> ids) {
        Set<Value> parents = new HashSet<>();
        stores.store(node)
                .base()
                .find(
                        context,
                        Query.where(Filter.in(FieldPath.ID, ids)),
                        item -> parents.add(node.parentIdIn(item.document())));
        return parents;
    }
}
