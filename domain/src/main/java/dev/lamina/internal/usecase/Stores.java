package dev.lamina.internal.usecase;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.StartException;
import dev.lamina.internal.graph.Companions;
import dev.lamina.internal.graph.Graph;
import dev.lamina.internal.graph.Node;
import dev.lamina.internal.middleware.Access;
import dev.lamina.internal.middleware.Expiry;
import dev.lamina.internal.middleware.History;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.middleware.AuditLog;
import dev.lamina.middleware.CircuitBreaker;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Trait;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.storage.Usage;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The open store of each resource, in its layers. */
public final class Stores {
    /**
     * @param bare with no middleware
     * @param kept with history, so that it still has what is deleted or expired
     * @param live with all that decides whether an item exists, and nothing that depends on the caller
     * @param guards the middleware between that and the whole, outermost first
     * @param hidesDeleted whether it may hold softly deleted items, also from an earlier definition
     */
    record Store(
            Storage storage,
            Storer bare,
            Storer kept,
            Storer live,
            Storer whole,
            List<Middleware> guards,
            Optional<Access> access,
            Optional<Expiry> expiry,
            Optional<Litter> litter,
            boolean hidesDeleted,
            LooseText looseText) {
        /** Whether it has middleware that may hide items, and that is not its access rules. */
        boolean hasUnknownGuards() {
            return guards.stream()
                    .anyMatch(guard ->
                            !(guard instanceof Access || guard instanceof AuditLog || guard instanceof CircuitBreaker));
        }

        /** Matches the items that its access rules let the caller read by id. */
        Filter readableBy(Caller caller) {
            return access.map(rules -> rules.allowed(caller, Set.of(Mode.READ))).orElse(Filter.all());
        }
    }

    private final Map<String, Store> byPath = new HashMap<>();
    private final Set<String> open = new HashSet<>();
    private final Map<String, Deferred> deferred = new HashMap<>();
    private final List<Storage> storages = new ArrayList<>();
    private final List<Timing> timings = new ArrayList<>();

    /**
     * @param isUnused its store is then not opened at the start
     * @param middleware for each resource, outside its own
     */
    public Stores(
            Graph graph,
            Function<Node, Storage> storageOf,
            Predicate<Node> isUnused,
            Supplier<BlobStore> blobs,
            List<Middleware> middleware,
            Clock clock,
            Duration slow) {
        Map<String, Storer> bare = new HashMap<>();
        Set<Storage> managed = new HashSet<>();
        Set<Node> withDeleted = new HashSet<>();
        Map<Node, LooseText> looseTexts = new HashMap<>();
        for (Node node : graph.nodes().values()) {
            Storage storage = storageOf.apply(node);
            if (!storages.contains(storage)) {
                storages.add(storage);
            }
            if (node.layout().table().isPresent() && !storage.servesTables()) {
                throw new StartException(
                        node + " names an existing table, which takes PostgreSQL or SQLite; its store is "
                                + storage.describe());
            }
            if (node.layout().table().isEmpty() && !node.isCompanion()) {
                managed.add(storage);
            }
            if (isUnused.test(node)
                    || (node.path().equals(Companions.ANSWERS)
                            && storage.servesTables()
                            && !managed.contains(storage))) {
                deferred.put(node.path(), new Deferred(storage, node.layout()));
            }
            Storer opened = deferred.containsKey(node.path())
                    ? requireNonNull(deferred.get(node.path()))
                    : storage.open(node.layout());
            if (isUnused.test(node)
                    ? !node.isCompanion() && node.layout().table().isEmpty()
                    : DeletedItems.mayExist(node, storage, opened)) {
                withDeleted.add(node);
            }
            looseTexts.put(node, new LooseText(opened.looseFields()));
            timings.add(new Timing(opened, slow));
            bare.put(node.path(), new Stamping(storage, timings.getLast(), clock));
        }
        for (Node node : graph.nodes().values()) {
            Resource resource = node.definition();
            Optional<Access> access = resource.access().map(rules -> new Access(graph, node));
            Optional<Expiry> expiry = resource.expires().map(field -> new Expiry(FieldPath.of(field), clock));
            Optional<Middleware> softDelete = withDeleted.contains(node)
                    ? Optional.of(resource.hasSoftDelete() ? new SoftDelete(clock) : SoftDelete.FORMER)
                    : Optional.empty();
            Optional<Middleware> history = Optional.ofNullable(bare.get(node.path() + "." + Companions.HISTORY))
                    .map(History::new);

            Optional<Litter> litter = Optional.ofNullable(bare.get(node.path() + "." + Companions.UPLOADS))
                    .map(records -> new Litter(records, blobs.get(), clock));
            // All of a resource's middleware, from the outside in.
            List<Middleware> guards = node.isCompanion()
                    ? List.of()
                    : Stream.of(access.stream(), middleware.stream(), resource.middleware().stream())
                            .<Middleware>flatMap(layers -> layers)
                            .toList();
            Storer own = requireNonNull(bare.get(node.path()));
            Storer kept = wrap(
                    own,
                    Stream.<Middleware>concat(history.stream(), litter.stream()).toList());
            Storer live = wrap(
                    kept,
                    Stream.<Middleware>concat(expiry.stream(), softDelete.stream())
                            .toList());
            byPath.put(
                    node.path(),
                    new Store(
                            storageOf.apply(node),
                            own,
                            kept,
                            live,
                            wrap(live, guards),
                            guards,
                            access,
                            expiry,
                            litter,
                            softDelete.isPresent(),
                            requireNonNull(looseTexts.get(node))));
            if (hidesNothing(node)) {
                open.add(node.path());
            }
        }
    }

    private static Storer wrap(Storer inner, List<Middleware> outermostFirst) {
        Storer wrapped = inner;
        for (Middleware layer : outermostFirst.reversed()) {
            wrapped = layer.wrap(wrapped);
        }
        return wrapped;
    }

    public List<Storage> storages() {
        return List.copyOf(storages);
    }

    public Usage usage() {
        return new Usage(
                timings.stream().flatMap(Timing::calls).toList(),
                storages.stream().flatMap(storage -> storage.pool().stream()).toList());
    }

    public boolean isOpen(Node node) {
        Deferred late = deferred.get(node.path());
        return late == null || late.isOpen();
    }

    /** Deletes the bytes of uploads that have lapsed, and of blobs that a crash left behind. */
    public long sweepBlobs() {
        return byPath.values().stream()
                .flatMap(store -> store.litter().stream())
                .mapToLong(Litter::sweep)
                .sum();
    }

    Store store(Node node) {
        return requireNonNull(byPath.get(node.path()));
    }

    Storer of(Node node) {
        return store(node).whole();
    }

    /** Whether a stored item of the resource, or of one above it, may be unseen. */
    boolean mayHide(Node node) {
        Node parent = node.parent();
        return !store(node).guards().isEmpty()
                || store(node).hidesDeleted()
                || store(node).expiry().isPresent()
                || (parent != null && mayHide(parent));
    }

    /** Whether each of their storages can hold items, and roll back. */
    boolean haveTransactions(Collection<Node> nodes) {
        return nodes.stream().allMatch(node -> store(node).storage().hasTransactions());
    }

    /** Runs work in a transaction of each storage of the resources. All take them in one order, so none deadlock. */
    <T> T transaction(Context context, Collection<Node> nodes, Function<Context, T> work) {
        Set<Storage> needed = nodes.stream().map(node -> store(node).storage()).collect(Collectors.toSet());
        return context.atomically(storages.stream().filter(needed::contains).toList(), work);
    }

    /** Whether its items, and its ancestors, are the same for every caller. */
    boolean isPublic(Node node) {
        return open.contains(node.path());
    }

    private boolean hidesNothing(Node node) {
        for (Node at = node; at != null; at = at.parent()) {
            Store store = store(at);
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
