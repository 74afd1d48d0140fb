package dev.lamina.internal.relation;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.plan.Positions;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** Evaluates {@link Join}s, by preparing them for a store that runs them, or by looking up the related items. */
public final class Relations {
    /** A lookup has no more keys than this. */
    private static final int KEYS_PER_LOOKUP = 1_000;

    /** A store is given up to this many keys in place of a join, because it can then choose an index by their values. */
    private static final int FEW_KEYS = 100;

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
        return underAncestors(caller, node, Join.Visibility.READABLE);
    }

    /** Tells whether a database orders one of the query's related keys by rules of its own, which a cursor cannot hold. */
    public boolean sortsByExistingTable(ResourceNode node, Query query) {
        return query.relatedKeys().values().stream()
                .flatMap(key -> key.steps().stream())
                .anyMatch(step -> isTable(node) || isTable(graph.node(step.resource())));
    }

    /** Returns a document's position in a query's order, for which its related keys are looked up. */
    public List<Value> positionOf(Context context, ResourceNode node, Query query, ObjectValue document) {
        return positionsOf(context, node, query, List.of(document), id -> {}).getFirst();
    }

    /** @param loaded is told the key of each related item that is looked up */
    List<List<Value>> positionsOf(
            Context context, ResourceNode node, Query query, List<ObjectValue> documents, Consumer<Value> loaded) {
        Map<FieldPath, Function<ObjectValue, Value>> values = new HashMap<>();
        query.relatedKeys().forEach((path, field) -> values.put(path, valuesOf(context, field, documents, loaded)));
        return documents.stream()
                .map(document -> Positions.of(
                        query,
                        document,
                        node.shape(),
                        path -> requireNonNull(values.get(path)).apply(document)))
                .toList();
    }

    private Function<ObjectValue, Value> valuesOf(
            Context context, RelatedField field, List<ObjectValue> documents, Consumer<Value> loaded) {
        if (field.steps().isEmpty()) {
            return SortKey.ascending(field.field())::valueIn;
        }
        Join step = field.steps().getFirst();
        Set<Value> keys = keysIn(documents, step.local());
        keys.forEach(loaded);
        Map<Value, ObjectValue> targets = new HashMap<>();
        lookUp(
                context,
                step,
                keys,
                item -> step.remote().forEachScalar(item.document(), key -> targets.put(key, item.document())));
        Function<ObjectValue, Value> rest =
                valuesOf(context, field.afterFirstStep(), List.copyOf(targets.values()), loaded);
        return document -> {
            ObjectValue target = targets.get(SortKey.ascending(step.local()).valueIn(document));
            return target == null ? NullValue.NULL : rest.apply(target);
        };
    }

    /** Returns a filter without joins that means the same for these documents, by looking up only their related items. */
    Filter resolveFor(Context context, Filter filter, List<ObjectValue> documents) {
        return !Join.occursIn(filter)
                ? filter
                : Join.replaceIn(filter, (given, path) -> {
                    Join join = shortened(given);
                    return switch (join.visibility()) {
                        case STORED -> join.clause();
                        case SELF -> join.withKeys(keysMatchingThemselves(context, join, path, documents));
                        case READABLE, LISTABLE, CHILDREN, LIVE -> {
                            Set<Value> candidates = keysIn(documents, path);
                            Set<Value> found = new LinkedHashSet<>();
                            lookUp(
                                    context,
                                    join,
                                    candidates,
                                    item -> join.remote().forEachScalar(item.document(), found::add));
                            found.retainAll(candidates);
                            yield join.withKeys(found);
                        }
                    };
                });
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

    private static Set<Value> keysIn(List<ObjectValue> documents, FieldPath path) {
        Set<Value> keys = new LinkedHashSet<>();
        documents.forEach(document -> path.forEachScalar(document, keys::add));
        keys.removeIf(key ->
                key instanceof StringValue text && Texts.flaw(text.value()).isPresent());
        return keys;
    }

    /** Finds at least one related item for each key that has any. */
    private void lookUp(Context context, Join join, Set<Value> keys, Consumer<Item> consumer) {
        Shape target = graph.node(join.resource()).shape();
        boolean isUnique = join.remote().equals(FieldPath.ID)
                || Forms.elementAt(target, join.remote().keys()).is(Trait.UNIQUE);
        Kind kind = Forms.elementAt(target, join.remote().keys()).scalarKind().orElseThrow();
        List<Value> possible = keys.stream().filter(key -> key.kind() == kind).toList();
        for (List<Value> some : Lists.partition(possible, KEYS_PER_LOOKUP)) {
            Query query = isUnique || target.scalarKind(join.remote()).isEmpty()
                    ? Query.where(Filter.in(join.remote(), some))
                    : Query.where(Filter.all()).per(join.remote(), some).limit(1);
            find(context, join, query, consumer);
        }
    }

    /** Returns the keys of all related items that match, or nothing if more than so many items do. */
    private Optional<Set<Value>> allKeys(Context context, Join join, int most) {
        Set<Value> keys = new LinkedHashSet<>();
        AtomicInteger count = new AtomicInteger();
        find(context, join, Query.where(Filter.all()).limit(most + 1L), item -> {
            count.incrementAndGet();
            join.remote().forEachScalar(item.document(), keys::add);
        });
        return count.get() > most || keys.size() > most ? Optional.empty() : Optional.of(keys);
    }

    private void find(Context context, Join join, Query query, Consumer<Item> consumer) {
        ResourceNode target = graph.node(join.resource());
        JoinedStore store = stores.apply(target);
        Storer storer =
                join.visibility() == Join.Visibility.LIVE ? layer(target, true).wrap(store.live()) : store.guarded();
        storer.find(context.related(modeOf(join)), query.and(ownFilter(context, join)), consumer);
    }

    /** Returns what a related item must match, apart from its own resource's middleware. */
    private Filter ownFilter(Context context, Join join) {
        ResourceNode target = graph.node(join.resource());
        return switch (join.visibility()) {
            case LIVE -> join.filter().and(underAncestors(context.caller(), target, Join.Visibility.LIVE));
            case READABLE, LISTABLE ->
                stores.apply(target).widened(join.filter()).and(underReadableAncestors(context.caller(), target));
            case CHILDREN -> stores.apply(target).widened(join.filter()).and(underReadableParent(context, target));
            case STORED, SELF -> throw new IllegalArgumentException("this join has no related items to look up");
        };
    }

    private static Mode modeOf(Join join) {
        return join.visibility() == Join.Visibility.READABLE ? Mode.READ : Mode.LIST;
    }

    private Filter underAncestors(Caller caller, ResourceNode node, Join.Visibility visibility) {
        for (ResourceNode ancestor = node.parent(); ancestor != null; ancestor = ancestor.parent()) {
            JoinedStore store = stores.apply(ancestor);
            boolean hidesFromCaller = visibility != Join.Visibility.LIVE
                    && (store.hasUnknownGuards()
                            || !store.allowed(caller, Mode.READ).equals(Filter.all()));
            if (hidesFromCaller || !store.liveItems().equals(Filter.all())) {
                return toParent(node, visibility, Filter.all());
            }
        }
        return Filter.all();
    }

    /** A list may show a parent that the caller may not read by id. Its children are then not embedded, so they do not count. */
    private Filter underReadableParent(Context context, ResourceNode child) {
        JoinedStore parent = stores.apply(requireNonNull(child.parent()));
        Filter readable = parent.allowed(context.caller(), Mode.READ);
        boolean isKnown = (context.mode() == Mode.READ || context.mode() == Mode.LIST)
                && readable.equals(parent.allowed(context.caller(), Mode.LIST));
        return isKnown || readable.equals(Filter.all())
                ? Filter.all()
                : toParent(child, Join.Visibility.LIVE, readable);
    }

    private static Filter toParent(ResourceNode child, Join.Visibility visibility, Filter filter) {
        return new Join(
                        FieldPath.of(child.parentField()),
                        requireNonNull(child.parent()).path(),
                        FieldPath.ID,
                        visibility,
                        filter,
                        false)
                .clause();
    }

    /**
     * Replaces each join by one that the store runs, or by the keys of its related items. A join stays as it is if it
     * has too many, or if the filter names ids. {@link #resolveFor} must then resolve it for the items in question.
     *
     * @param passesJoins whether the store may be given a join
     */
    Filter prepare(Context context, ResourceNode node, Filter filter, boolean passesJoins) {
        boolean namesIds = filter.ids().isPresent();
        return Join.replaceIn(
                filter,
                (join, path) -> join.visibility() == Join.Visibility.SELF
                        ? join.clause()
                        : prepare(context, node, shortened(join), passesJoins, namesIds));
    }

    private Filter prepare(Context context, ResourceNode node, Join join, boolean passesJoins, boolean namesIds) {
        Storage.JoinSupport support = supportOf(node, join);
        int mostKeys = graph.limits().of(Limit.RELATED_IDS);
        if (passesJoins && support == Storage.JoinSupport.IN_QUERY) {
            // The keys of an existing table are left to the database, whose equality may differ from ours.
            boolean triesKeys = !namesIds && !isTable(node) && !isTable(graph.node(join.resource()));
            Optional<Filter> prepared = (triesKeys
                            ? allKeys(context, join, Math.min(FEW_KEYS, mostKeys))
                            : Optional.<Set<Value>>empty())
                    .map(join::withKeys)
                    .or(() -> forStore(context, node, join).map(Join::clause));
            if (prepared.isPresent()) {
                return prepared.get();
            }
        }
        if (namesIds) {
            return join.clause();
        }
        Optional<Set<Value>> keys = allKeys(context, join, mostKeys);
        if (keys.isEmpty() && support == Storage.JoinSupport.NONE) {
            throw tooManyIds("filter", join);
        }
        return keys.map(join::withKeys).orElse(join.clause());
    }

    /**
     * Leaves out the middle of a rule's path such as {@code org.members}, if only the org's id is used. The members' own
     * reference then proves that the org exists, unless it may point to a missing item or the org may be hidden.
     */
    private Join shortened(Join join) {
        Join next = join.filter() instanceof Filter.Where clause ? Join.of(clause) : null;
        if (next == null
                || next.negated()
                || join.visibility() != Join.Visibility.LIVE
                || next.visibility() != Join.Visibility.LIVE
                || !join.remote().equals(FieldPath.ID)
                || !next.local().equals(FieldPath.ID)) {
            return join;
        }
        ResourceNode middle = graph.node(join.resource());
        ResourceNode referrer = graph.node(next.resource());
        Reference reference =
                Forms.elementAt(referrer.shape(), next.remote().keys()).reference();
        boolean isProven = reference != null
                && reference.resource().equals(middle.path())
                && reference.onDelete() != OnDelete.IGNORE
                && middle.parent() == null
                && !isTable(middle)
                && !isTable(referrer)
                && stores.apply(middle).liveItems().equals(Filter.all());
        return isProven
                ? new Join(
                        join.local(),
                        next.resource(),
                        next.remote(),
                        Join.Visibility.LIVE,
                        next.filter(),
                        join.negated())
                : join;
    }

    /** Returns the join with everything that hides related items written into its filter, if the store can run that. */
    Optional<Join> forStore(Context context, ResourceNode node, Join join) {
        if (join.visibility() == Join.Visibility.SELF || supportOf(node, join) != Storage.JoinSupport.IN_QUERY) {
            return Optional.empty();
        }
        ResourceNode target = graph.node(join.resource());
        JoinedStore store = stores.apply(target);
        Filter visible = ownFilter(context, join).and(store.liveItems());
        if (join.visibility() != Join.Visibility.LIVE) {
            if (store.hasUnknownGuards()) {
                return Optional.empty();
            }
            visible = visible.and(store.allowed(context.caller(), modeOf(join)));
        }
        Filter inner = Join.replaceIn(
                visible,
                (nested, path) ->
                        forStore(context, target, nested).orElse(nested).clause());
        return isPrepared(inner)
                ? Optional.of(join.seeing(Join.Visibility.STORED).matching(inner))
                : Optional.empty();
    }

    /** Tells whether a store can run the filter as it is. */
    static boolean isPrepared(Filter filter) {
        return !Join.anyIn(filter, join -> join.visibility() != Join.Visibility.STORED);
    }

    Storage.JoinSupport supportOf(ResourceNode node, Join join) {
        Storage storage = stores.apply(node).storage();
        return storage.equals(stores.apply(graph.node(join.resource())).storage())
                ? storage.joinSupport(node.layout(), join)
                : Storage.JoinSupport.NONE;
    }

    LaminaException tooManyIds(String parameter, Join join) {
        return LaminaException.invalidParameters(Issues.of(
                parameter,
                "the number of related items in " + join.resource() + " is "
                        + graph.limits().refusal(Limit.RELATED_IDS)
                        + "; narrow the filter, or keep both resources in one store"));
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
