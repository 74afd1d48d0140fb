package dev.lamina.internal.call;

import dev.lamina.call.Options;
import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.memory.HeldItems;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.plan.ProjectionCache;
import dev.lamina.internal.plan.QueryPlanner;
import dev.lamina.internal.relation.Relations;
import dev.lamina.internal.store.ResourceStore;
import dev.lamina.internal.store.Stores;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.resource.Limits;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Clock;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Holds what each use case starts from: the resource, the caller's context and the options of one call.
 *
 * @param isAuthorized whether the access rules have already been checked for the items that the call writes
 */
public record Call(
        ResourceGraph graph,
        Stores stores,
        ProjectionCache projections,
        Clock clock,
        ResourceScope scope,
        Context context,
        Options options,
        boolean isAuthorized) {
    /** A filter on more ids than this is split into several queries. */
    public static final int IDS_PER_QUERY = 5_000;

    public ResourceNode node() {
        return scope.node();
    }

    public Limits limits() {
        return graph.limits();
    }

    /**
     * Returns the resource's storer. Embeds, reference checks and cascades get it without ancestors' rules, because
     * they check those themselves.
     */
    public Storer storer() {
        if (isAuthorized) {
            // The write may already have changed the related items, and a rule must see them as they were before.
            ResourceStore store = stores.store(node());
            return Join.occursIn(store.allowed(context.caller(), context.mode()))
                    ? store.beneathAccess()
                    : store.guarded();
        }
        return context.isRelated() ? stores.of(node()) : storer(scope);
    }

    private Storer storer(ResourceScope of) {
        return needsAncestorRules(of) ? AncestorRules.guarding(stores, of.node()) : stores.of(of.node());
    }

    private boolean needsAncestorRules(ResourceScope of) {
        return of.outer() == null && of.node().parent() != null && ancestors().mayRefuse(of.node());
    }

    /** Narrows a filter as {@link #storer} does when the call does not name the resource's ancestors. */
    public Filter underReadableAncestors(Filter filter) {
        return needsAncestorRules(scope) ? filter.and(ancestors().reachable(node(), filter)) : filter;
    }

    public AncestorRules ancestors() {
        return new AncestorRules(stores, context);
    }

    public Call withContext(Context other) {
        return new Call(graph, stores, projections, clock, scope, other, options, isAuthorized);
    }

    public Call with(Options other) {
        return new Call(graph, stores, projections, clock, scope, context, other, isAuthorized);
    }

    public Call authorized() {
        return new Call(graph, stores, projections, clock, scope, context, options, true);
    }

    /** Returns this call in the given mode, or throws if the resource or its middleware does not allow the mode. */
    public Call inAllowedMode(Mode mode) {
        if (!node().allows(mode)) {
            throw new LaminaException(Failure.METHOD_NOT_ALLOWED, node() + " does not allow " + mode.key());
        }
        return admitted(mode);
    }

    /** Returns this call in the given mode, or throws if middleware refuses it. */
    public Call admitted(Mode mode) {
        Context asking = context.mode(mode);
        stores.store(node()).guards().forEach(guard -> guard.admit(asking));
        return withContext(asking);
    }

    /** Returns a call with the same caller and options on all items of another resource. */
    public Call onResource(ResourceNode other) {
        return new Call(graph, stores, projections, clock, ResourceScope.whole(other), context, options, false);
    }

    /** Returns the fields that the URL and middleware set on a new item. The URL wins where both set a field. */
    public ObjectValue presetFields(Value sent, ObjectValue addressed) {
        ObjectValue.Builder fixed = ObjectValue.builder();
        if (sent instanceof ObjectValue document) {
            stores.store(node())
                    .guards()
                    .forEach(guard ->
                            fixed.putAll(guard.preset(context, document).members()));
        }
        return fixed.putAll(addressed.members()).build();
    }

    /**
     * Finds items through a reference. Items under an ancestor that the caller cannot see are left out, as on their own
     * route.
     */
    public void findReferenced(ResourceNode target, Query query, Consumer<Item> consumer) {
        ResourceNode parent = target.parent();
        if (parent == null || !stores.mayHide(parent)) {
            stores.of(target).find(context.related(Mode.READ), query, consumer);
            return;
        }
        List<Item> items;
        // The consumer reserves memory for the items that it keeps.
        try (HeldItems held = held(target)) {
            items = held.list(stores.of(target), context.related(Mode.READ), query);
        }
        Function<Item, Value> parentId = item -> target.parentIdIn(item.document());
        Set<Value> seen = new HashSet<>();
        findReferenced(
                parent,
                Query.where(Filter.in(
                        FieldPath.ID, items.stream().map(parentId).distinct().toList())),
                found -> seen.add(found.id()));
        items.stream().filter(item -> seen.contains(parentId.apply(item))).forEach(consumer);
    }

    /** Runs work in one transaction of this resource's storage. The work may write to no other storage. */
    public <T> T inStrictTransaction(Function<Context, T> work) {
        Storage storage = stores.store(node()).storage();
        if (!storage.hasTransactions()) {
            throw new LaminaException(
                    Failure.UNSUPPORTED,
                    "The store of " + node() + " has no transactions; for MongoDB, use a replica set");
        }
        return stores.transaction(context, graph.nodes().values(), inside -> work.apply(inside.confinedTo(storage)));
    }

    /** Tells whether a read or a list with these options, without embeds, gives every caller the same answer. */
    public boolean isPublic() {
        // A dotted path of an aggregate may lead to items that only some callers can read.
        if ((options.by().orElse("").contains(".")
                        || options.values().orElse("").contains("."))
                && Relations.areReachableFrom(node())) {
            return false;
        }
        if (!stores.isPublic(node()) || !options.filtersOrSorts() || !Relations.areReachableFrom(node())) {
            return stores.isPublic(node());
        }
        Query query = new QueryPlanner(graph, node(), options, new Issues()).list();
        return query.relatedKeys().isEmpty() && !Join.occursIn(query.filter());
    }

    /** Returns an account for items of a resource that this call will hold. */
    public HeldItems held(ResourceNode of) {
        return new HeldItems(context, stores.store(of).storage());
    }

    /** Returns a test for these documents of a resource, with their related items as they are now. */
    public Predicate<ObjectValue> matcher(ResourceNode of, Filter filter, List<ObjectValue> documents) {
        return stores.relations().matcher(context, of, filter, documents);
    }

    /** Checks the options for a use case that takes only {@code fields}. */
    public Projection projection() {
        return checked(this::projection);
    }

    /** The result must not be used if an issue was added. */
    public Projection projection(Issues issues) {
        return projections.plan(graph, node(), options, issues);
    }

    public <T> T checked(Function<Issues, T> planner) {
        Issues issues = new Issues();
        T plan = planner.apply(issues);
        if (!issues.isEmpty()) {
            throw LaminaException.invalidParameters(issues);
        }
        return plan;
    }

    /** Checks that each ancestor in the URL exists and belongs to the one before it. */
    public void requireAncestors() {
        for (ResourceScope inner = scope; inner.outer() != null; inner = inner.outer()) {
            ResourceScope outer = inner.outer();
            if (storer(outer)
                    .list(context.related(Mode.READ), outer.item(outer.existingId(inner.parentId())))
                    .isEmpty()) {
                throw LaminaException.notFound();
            }
        }
    }

    /**
     * Returns an id as it is stored. It differs from the given one only in an existing table whose key ignores case.
     */
    public Value storedId(Value given) {
        return storedIds(List.of(given)).getOrDefault(given, given);
    }

    /** Maps each id that is stored with another spelling to that spelling. */
    public Map<Value, Value> storedIds(List<Value> ids) {
        ResourceStore store = stores.store(node());
        if (!store.looseText().coversId()) {
            return Map.of();
        }
        Set<Value> others = ids.stream()
                .filter(id -> id instanceof StringValue text
                        && Texts.flaw(text.value()).isEmpty())
                .collect(Collectors.toCollection(HashSet::new));
        store.base().find(context, Query.where(Filter.in(FieldPath.ID, others)), item -> others.remove(item.id()));
        Map<Value, Value> stored = new HashMap<>();
        for (Value id : others) {
            Query alike = store.looseText()
                    .widen(Query.where(Filter.in(FieldPath.ID, List.of(id))))
                    .limit(1);
            store.base().find(context, alike, item -> stored.put(id, item.id()));
        }
        return stored;
    }

    public Optional<Item> find(Value id, Query.Hold hold) {
        return storer().list(context, scope.item(id).hold(hold)).stream().findFirst();
    }

    /** Runs work in a transaction over this resource and the others. */
    public <T> T transaction(Collection<ResourceNode> others, Function<Call, T> work) {
        List<ResourceNode> nodes =
                Stream.concat(Stream.of(node()), others.stream()).toList();
        return stores.transaction(context, nodes, inside -> work.apply(withContext(inside)));
    }
}
