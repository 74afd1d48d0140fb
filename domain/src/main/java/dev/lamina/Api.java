package dev.lamina;

import dev.lamina.call.Options;
import dev.lamina.error.DefinitionException;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.graph.Graph;
import dev.lamina.internal.graph.Node;
import dev.lamina.internal.plan.Definitions;
import dev.lamina.internal.usecase.Call;
import dev.lamina.internal.usecase.Copying;
import dev.lamina.internal.usecase.Scope;
import dev.lamina.internal.usecase.Stores;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Resources over their open stores. Thread-safe. Closing it closes the storages that it opened from URLs. */
public final class Api implements AutoCloseable {
    private static final Duration PING_TIMEOUT = Duration.ofSeconds(2);

    private final List<Resource> resources;
    private final Graph graph;
    private final Stores stores;
    private final Clock clock;
    private final List<Storage> owned;

    private Api(Builder builder, Graph graph, Stores stores, List<Storage> owned) {
        this.resources = List.copyOf(builder.resources);
        this.graph = graph;
        this.stores = stores;
        this.clock = builder.clock;
        this.owned = owned;
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The top-level resources. */
    public List<Resource> resources() {
        return resources;
    }

    /**
     * The resource at a path such as {@code users}. With {@code users.posts} it is the posts of all users; {@link
     * Endpoint#under} gives those of one.
     */
    public Endpoint resource(String path) {
        return new Endpoint(this, Scope.whole(graph.node(path)), () -> context(Caller.ANONYMOUS));
    }

    public Limits limits() {
        return graph.limits();
    }

    /** The databases in use, described for a person. */
    public List<String> storages() {
        return stores.storages().stream().map(Storage::describe).toList();
    }

    /** @throws LaminaException unless each database answers */
    public void ping() {
        stores.storages().forEach(storage -> storage.ping(Deadline.after(PING_TIMEOUT)));
    }

    @Override
    public void close() {
        owned.forEach(Storage::close);
    }

    Graph graph() {
        return graph;
    }

    Context context(Caller caller) {
        return Context.of(caller, Mode.READ, Deadline.after(limits().timeout()));
    }

    Call call(Scope scope, Context context, Options options) {
        return new Call(graph, stores, clock, scope, context, options);
    }

    /** Collects the parts of an API. */
    public static final class Builder {
        private final List<Resource> resources = new ArrayList<>();
        private final List<Middleware> middleware = new ArrayList<>();
        private @Nullable String url;
        private @Nullable Storage storage;
        private Limits limits = Limits.DEFAULT;
        private Clock clock = Clock.systemUTC();

        private Builder() {}

        public Builder resource(Resource resource) {
            resources.add(resource);
            return this;
        }

        /** The store of each resource that names none, such as {@code sqlite:app.db} or {@code memory:}. */
        public Builder storage(String storageUrl) {
            url = storageUrl;
            storage = null;
            return this;
        }

        /** The same, already open. It stays the caller's to close. */
        public Builder storage(Storage open) {
            storage = open;
            url = null;
            return this;
        }

        /** Adds middleware around every resource's own. The first added is the outermost. */
        public Builder use(Middleware added) {
            middleware.add(added);
            return this;
        }

        public Builder limits(Limits changed) {
            limits = changed;
            return this;
        }

        public Builder clock(Clock source) {
            clock = source;
            return this;
        }

        /**
         * Checks the resources, and touches no store.
         *
         * @throws DefinitionException with all mistakes
         */
        public void check() {
            Definitions.compile(resources, limits);
        }

        /**
         * Checks the resources, then opens their stores, adding the tables and indexes that are missing.
         *
         * @throws DefinitionException with all mistakes
         * @throws StartException when a store cannot be used
         */
        public Api open() {
            Graph graph = Definitions.compile(resources, limits);
            Map<String, Storage> opened = new LinkedHashMap<>();
            try {
                Stores stores = new Stores(graph, node -> storageOf(node, opened), middleware, clock);
                return new Api(this, graph, stores, List.copyOf(opened.values()));
            } catch (RuntimeException failure) {
                opened.values().forEach(Storage::close);
                throw failure;
            }
        }

        /**
         * Copies all items from one storage to another, with their ids, tags, times and hidden fields, and verifies them.
         * A copy that was cut short can be run again. A resource whose own storage is not the source stays where it is.
         *
         * @param progress is given lines for a person
         * @throws StartException when the target holds other items, or the two differ in the end
         */
        public void copy(String from, String to, Consumer<String> progress) {
            List<Layout> layouts = new ArrayList<>();
            for (Node node : Definitions.compile(resources, limits).nodes().values()) {
                if (node.storageUrl().orElse(from).equals(from)) {
                    layouts.add(node.layout());
                } else {
                    progress.accept(node + ": not copied, since it names a storage of its own");
                }
            }
            try (Storage source = StorageProvider.of(from).openExisting(from);
                    Storage target = StorageProvider.of(to).open(to)) {
                Copying.copy(layouts, source, target, progress);
            }
        }

        private Storage storageOf(Node node, Map<String, Storage> opened) {
            String chosen = node.storageUrl().orElse(url);
            if (chosen != null) {
                return opened.computeIfAbsent(
                        chosen, key -> StorageProvider.of(key).open(key));
            }
            if (storage == null) {
                throw new StartException(node + " has no storage; give the builder one, such as \"sqlite:app.db\"");
            }
            return storage;
        }
    }
}
