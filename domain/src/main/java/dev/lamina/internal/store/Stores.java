package dev.lamina.internal.store;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.StartException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.middleware.AccessControl;
import dev.lamina.internal.middleware.Expiry;
import dev.lamina.internal.middleware.History;
import dev.lamina.internal.middleware.OrphanBlobs;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.internal.relation.Relations;
import dev.lamina.internal.store.MiddlewareLayers.Tier;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.RelatedField;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Trait;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Index;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.storage.Storer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Opens the store of each resource, and wraps it in its middleware. */
public final class Stores {
    private final Map<String, BaseStorer> bases = new LinkedHashMap<>();
    private final Map<String, ResourceStore> byPath = new HashMap<>();
    private final Set<String> publicPaths = new HashSet<>();
    private final List<Storage> storages = new ArrayList<>();
    private final Relations relations;
    private final KeyLayers keys;

    /**
     * @param isUnused tells which resources need not be opened at the start
     * @param middleware applies to every resource, outside the resource's own middleware
     */
    public Stores(
            ResourceGraph graph,
            Function<ResourceNode, Storage> storageOf,
            Predicate<ResourceNode> isUnused,
            Supplier<BlobStore> blobs,
            List<Middleware> middleware,
            Clock clock,
            Duration slow) {
        this.relations = new Relations(graph, this::store);
        this.keys = new KeyLayers(graph);
        for (ResourceNode node : graph.nodes().values()) {
            Storage storage = register(node, storageOf.apply(node));
            bases.put(
                    node.path(),
                    isUnused.test(node) || wouldAddFirstTable(graph, node, storage)
                            ? BaseStorer.openLazily(node, storage, keys, clock, slow)
                            : BaseStorer.open(node, storage, keys, clock, slow));
        }
        for (ResourceNode node : graph.nodes().values()) {
            byPath.put(node.path(), wrap(graph, node, middleware, blobs, clock));
            if (hidesNothing(node)) {
                publicPaths.add(node.path());
            }
        }
    }

    private ResourceStore wrap(
            ResourceGraph graph, ResourceNode node, List<Middleware> shared, Supplier<BlobStore> blobs, Clock clock) {
        Resource resource = node.definition();
        BaseStorer base = requireNonNull(bases.get(node.path()));
        Optional<AccessControl> access = resource.access().map(rules -> new AccessControl(graph, node, relations));
        Optional<Expiry> expiry = resource.expires().map(field -> new Expiry(FieldPath.of(field), clock));
        Optional<OrphanBlobs> orphanBlobs = systemStorer(node, SystemResources.UPLOADS)
                .map(records -> new OrphanBlobs(records, blobs.get(), clock));

        List<Middleware> own = Lists.concat(node.isSystemResource() ? List.of() : shared, resource.middleware());

        // These are all layers of a resource, from the outside in.
        MiddlewareLayers layers = new MiddlewareLayers()
                .add(Tier.ACCESS, access)
                .add(Tier.JOINS, joins(node, own))
                .add(Tier.USER, own)
                .add(Tier.EXISTENCE, expiry)
                .add(Tier.EXISTENCE, softDelete(resource, base, clock))
                .add(
                        Tier.BOOKKEEPING,
                        systemStorer(node, SystemResources.HISTORY).map(History::new))
                .add(Tier.BOOKKEEPING, orphanBlobs);

        Storer withHidden = layers.wrap(Tier.BOOKKEEPING, base.storer());
        Storer live = layers.wrap(Tier.EXISTENCE, withHidden);
        Storer beneathAccess = layers.wrap(
                Tier.JOINS,
                layers.wrap(
                        Tier.USER,
                        !own.isEmpty() && node.layout().hasDerivedValues() ? new WithoutDerivedValues(live) : live));
        return new ResourceStore(
                base.storage(),
                base.storer(),
                withHidden,
                live,
                layers.wrap(Tier.ACCESS, beneathAccess),
                Lists.concat(layers.of(Tier.ACCESS), layers.of(Tier.USER)),
                access,
                expiry,
                orphanBlobs,
                base.mayHoldDeleted(),
                base.looseText(),
                beneathAccess,
                !base.mayHoldDeleted()
                        ? Filter.all()
                        : resource.hasSoftDelete() ? SoftDelete.LIVE : SoftDelete.UNMARKED);
    }

    private Optional<Middleware> joins(ResourceNode node, List<Middleware> beneath) {
        return Relations.areReachableFrom(node)
                ? Optional.of(relations.layer(node, beneath.stream().noneMatch(Middleware::hidesByUnknownRule)))
                : Optional.empty();
    }

    private static Optional<Middleware> softDelete(Resource resource, BaseStorer base, Clock clock) {
        return base.mayHoldDeleted()
                ? Optional.of(
                        resource.hasSoftDelete()
                                ? new SoftDelete(
                                        clock, resource.softDeleteRules().isPresent())
                                : SoftDelete.FORMER)
                : Optional.empty();
    }

    private Optional<Storer> systemStorer(ResourceNode node, String name) {
        return Optional.ofNullable(bases.get(node.path() + "." + name)).map(BaseStorer::storer);
    }

    private Storage register(ResourceNode node, Storage storage) {
        if (!storages.contains(storage)) {
            storages.add(storage);
        }
        if (node.layout().uniqueUnless().isPresent() && storage.maintenance().isEmpty()) {
            throw new StartException(node + " has releaseUnique, which " + storage.describe() + " does not support");
        }
        if (node.layout().table().isPresent() && !storage.servesTables()) {
            throw new StartException(node + " names an existing table, which takes PostgreSQL or SQLite; its store is "
                    + storage.describe());
        }
        keys.register(node, storage);
        return storage;
    }

    /** A database that has only existing tables gets the table for idempotency keys only when a request needs it. */
    private boolean wouldAddFirstTable(ResourceGraph graph, ResourceNode node, Storage storage) {
        return node.path().equals(SystemResources.ANSWERS)
                && storage.servesTables()
                && bases.entrySet().stream()
                        .filter(opened -> opened.getValue().storage().equals(storage))
                        .map(opened -> graph.node(opened.getKey()))
                        .allMatch(other -> other.isSystemResource()
                                || other.layout().table().isPresent());
    }

    public Relations relations() {
        return relations;
    }

    /** Reads which derived values the stored items still lack, so that no request has to. The start must have been recorded. */
    public void findBackfills() {
        keys.findBackfills();
    }

    /** Refuses a field whose keys await a migration. Its values may then still have their earlier type too. */
    public void requireMigrated(ResourceNode node, RelatedField field) {
        keys.requireMigrated(node, field);
    }

    /** Tells whether a unique index is on keys that await a migration, so that it cannot be searched. */
    public boolean awaitsKeys(ResourceNode node, Index index) {
        return keys.awaitsKeys(node, index);
    }

    public List<Storage> storages() {
        return List.copyOf(storages);
    }

    public StoreStatistics usage() {
        return new StoreStatistics(
                bases.values().stream().flatMap(base -> base.timing().calls()).toList(),
                storages.stream().flatMap(storage -> storage.pool().stream()).toList());
    }

    public boolean isOpen(ResourceNode node) {
        return requireNonNull(bases.get(node.path())).isOpen();
    }

    /** Deletes the bytes of expired uploads, and of blobs that a crash left behind. */
    public long sweepBlobs() {
        return byPath.values().stream()
                .flatMap(store -> store.orphanBlobs().stream())
                .mapToLong(OrphanBlobs::sweep)
                .sum();
    }

    public ResourceStore store(ResourceNode node) {
        return requireNonNull(byPath.get(node.path()));
    }

    public Storer of(ResourceNode node) {
        return store(node).guarded();
    }

    /** Tells whether middleware may hide a stored item of the resource or of one of its ancestors. */
    public boolean mayHide(ResourceNode node) {
        ResourceNode parent = node.parent();
        return !store(node).guards().isEmpty()
                || store(node).hidesDeleted()
                || store(node).expiry().isPresent()
                || (parent != null && mayHide(parent));
    }

    /** Tells whether the storages of all these resources can lock items and roll back. */
    public boolean haveTransactions(Collection<ResourceNode> nodes) {
        return nodes.stream().allMatch(node -> store(node).storage().hasTransactions());
    }

    /**
     * Runs work in a transaction on each of the resources' storages. Transactions always begin in the same order, so
     * they cannot deadlock across storages.
     */
    public <T> T transaction(Context context, Collection<ResourceNode> nodes, Function<Context, T> work) {
        Set<Storage> needed = nodes.stream().map(node -> store(node).storage()).collect(Collectors.toSet());
        return context.atomically(storages.stream().filter(needed::contains).toList(), work);
    }

    /** Tells whether every caller sees the same items in the resource and its ancestors. */
    public boolean isPublic(ResourceNode node) {
        return publicPaths.contains(node.path());
    }

    private boolean hidesNothing(ResourceNode node) {
        for (ResourceNode at = node; at != null; at = at.parent()) {
            ResourceStore store = store(at);
            boolean toAll = store.access()
                    .map(access -> Stream.of(Mode.READ, Mode.LIST)
                            .allMatch(mode -> access.allowed(Caller.ANONYMOUS, Set.of(mode))
                                    .equals(Filter.all())))
                    .orElse(true);

            if (!toAll || store.hasUnknownGuards() || at.shape().contains(shape -> shape.is(Trait.RESTRICTED))) {
                return false;
            }
        }
        return true;
    }
}
