package dev.lamina.internal.usecase;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.graph.Graph;
import dev.lamina.internal.graph.Node;
import dev.lamina.storage.Context;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The open store of each resource. */
public final class Stores {
    private record Store(Storage storage, Storer stamped, Storer wrapped) {}

    private final Map<String, Store> byPath = new HashMap<>();
    private final List<Storage> storages = new ArrayList<>();

    /** @param middleware for each resource, outside its own */
    public Stores(Graph graph, Function<Node, Storage> storageOf, List<Middleware> middleware, Clock clock) {
        for (Node node : graph.nodes().values()) {
            Storage storage = storageOf.apply(node);
            if (!storages.contains(storage)) {
                storages.add(storage);
            }
            Storer stamped = new Stamping(storage.open(node.layout()), clock);
            Storer wrapped = stamped;
            for (Middleware layer : Stream.concat(middleware.stream(), node.definition().middleware().stream())
                    .toList()
                    .reversed()) {
                wrapped = layer.wrap(wrapped);
            }
            byPath.put(node.path(), new Store(storage, stamped, wrapped));
        }
    }

    public List<Storage> storages() {
        return List.copyOf(storages);
    }

    Storer of(Node node) {
        return store(node.path()).wrapped();
    }

    /** The store beneath all middleware. */
    Storer bare(Layout layout) {
        return store(layout.name()).stamped();
    }

    /** Whether each of their storages can hold items, and roll back. */
    boolean haveTransactions(Collection<Node> nodes) {
        return nodes.stream().allMatch(node -> store(node.path()).storage().hasTransactions());
    }

    /** Runs work in a transaction of each storage of the resources. All take them in one order, so none deadlock. */
    <T> T transaction(Context context, Collection<Node> nodes, Function<Context, T> work) {
        Set<Storage> needed =
                nodes.stream().map(node -> store(node.path()).storage()).collect(Collectors.toSet());
        Function<Context, T> nested = work;
        for (Storage storage : storages.reversed()) {
            if (needed.contains(storage)) {
                Function<Context, T> inner = nested;
                nested = outer -> storage.transaction(outer, inner);
            }
        }
        return nested.apply(context);
    }

    private Store store(String path) {
        return requireNonNull(byPath.get(path));
    }
}
