package dev.lamina;

import dev.lamina.call.Options;
import dev.lamina.error.DefinitionException;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.call.Scope;
import dev.lamina.internal.definition.CompiledDefinition;
import dev.lamina.internal.graph.Graph;
import dev.lamina.internal.graph.Node;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.store.Stores;
import dev.lamina.internal.transfer.CopyItems;
import dev.lamina.internal.usecase.IdempotentCall;
import dev.lamina.internal.write.ExpirySweep;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.Usage;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Resources over their open stores. Thread-safe. Closing it closes the storages that it opened from URLs. */
public final class Api implements AutoCloseable {
    private static final Duration PING_TIMEOUT = Duration.ofSeconds(2);

    private final List<Resource> resources;
    private final CompiledDefinition definitions;
    private final Sweeper sweeper = new Sweeper();
    private final Stores stores;
    private final Clock clock;
    private final List<Storage> owned;
    private final Optional<BlobStore> blobs;
    private final boolean ownsBlobs;
    private final Outline.Heading heading;
    private final Map<Graph, Outline> outlines = Collections.synchronizedMap(new IdentityHashMap<>());

    private Api(
            Builder builder,
            CompiledDefinition definitions,
            Stores stores,
            List<Storage> owned,
            Optional<BlobStore> blobs) {
        this.blobs = blobs;
        this.ownsBlobs = builder.blobsUrl != null;
        this.resources = List.copyOf(builder.resources);
        this.definitions = definitions;
        this.stores = stores;
        this.clock = builder.clock;
        this.owned = owned;
        this.heading = builder.heading;
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The top-level resources. */
    public List<Resource> resources() {
        return resources;
    }

    /**
     * The resource at a path such as {@code users}. With {@code users.posts} it is the posts of all users that the
     * caller may read; {@link Endpoint#under} gives those of one.
     */
    public Endpoint resource(String path) {
        if (graph().node(path).isSystemResource()) {
            throw LaminaException.notFound();
        }
        return new Endpoint(this, Scope.whole(graph().node(path)), () -> context(Caller.ANONYMOUS));
    }

    /** What the caller may know of the API. Fields that their roles let them neither read nor write are not described. */
    @Internal
    public Outline outline(Caller caller) {
        return outlines.computeIfAbsent(definitions.graph(caller), view -> new Outline(heading, view));
    }

    public Limits limits() {
        return graph().limits();
    }

    /** The databases in use, described for a person. */
    @Internal
    public List<String> storages() {
        return stores.storages().stream().map(Storage::describe).toList();
    }

    /** The blob store, described for a person. Empty when no resource has blobs. */
    @Internal
    public Optional<String> blobStore() {
        return blobs.map(BlobStore::describe);
    }

    @Internal
    public Usage usage() {
        return stores.usage();
    }

    /** @throws LaminaException unless each database answers */
    public void ping() {
        for (Storage storage : stores.storages()) {
            try {
                storage.ping(Deadline.after(PING_TIMEOUT));
            } catch (LaminaException failure) {
                throw failure.failure() == Failure.DEADLINE_EXCEEDED
                        ? new LaminaException(
                                Failure.UNAVAILABLE,
                                storage.describe() + " did not answer within " + PING_TIMEOUT.toSeconds() + " seconds")
                        : failure;
            }
        }
    }

    /**
     * Runs work once for a caller's key in 24 hours, in a transaction with the keeping of its result. A repeat gets that.
     *
     * @param request all that was asked. A repeat with another is refused
     */
    @Internal
    public String once(Caller caller, String key, String request, Function<Context, String> work) {
        return IdempotentCall.run(
                call(Scope.whole(graph().node(SystemResources.ANSWERS)), context(caller), Options.options()),
                key,
                request,
                work);
    }

    /**
     * Deletes the items that have expired, and the uploads. That also happens by itself now and then.
     *
     * @return how many
     */
    public long sweep() {
        return stores.sweepBlobs()
                + graph().nodes().values().stream()
                        .filter(node -> node.definition().expires().isPresent() && stores.isOpen(node))
                        .mapToLong(node -> ExpirySweep.sweep(
                                () -> call(Scope.whole(node), context(Caller.SYSTEM), Options.options())))
                        .sum();
    }

    @Override
    public void close() {
        sweeper.close();
        owned.forEach(Storage::close);
        blobs.filter(any -> ownsBlobs).ifPresent(BlobStore::close);
    }

    Graph graph() {
        return definitions.graph();
    }

    Context context(Caller caller) {
        return Context.of(caller, Mode.READ, Deadline.after(limits().timeout()));
    }

    Call call(Scope scope, Context context, Options options) {
        Graph view = definitions.graph(context.caller());
        return new Call(view, stores, clock, scope.in(view), context, options);
    }

    /** Collects the parts of an API. */
    public static final class Builder {
        private final List<Resource> resources = new ArrayList<>();
        private final List<Middleware> middleware = new ArrayList<>();
        private @Nullable String url;
        private @Nullable Storage storage;
        private @Nullable String blobsUrl;
        private @Nullable BlobStore blobs;
        private Limits limits = Limits.DEFAULT;
        private Clock clock = Clock.systemUTC();

        private boolean accessRequired;
        private Optional<String> onlyRead = Optional.empty();
        private Outline.Heading heading = new Outline.Heading("API", Optional.empty(), Optional.empty());
        private Duration sweepInterval = Duration.ofMinutes(1);
        private Duration slowQuery = Duration.ofSeconds(1);

        private Builder() {}

        /** For the descriptions of the API. */
        public Builder title(String text) {
            heading = new Outline.Heading(text, heading.version(), heading.description());
            return this;
        }

        public Builder version(String text) {
            heading = new Outline.Heading(heading.title(), Optional.of(text), heading.description());
            return this;
        }

        public Builder description(String text) {
            heading = new Outline.Heading(heading.title(), heading.version(), Optional.of(text));
            return this;
        }

        /**
         * Checks the resources, and gives the API as it is for one who has every role. It touches no store.
         *
         * @throws DefinitionException with all mistakes
         */
        @Internal
        public Outline outline() {
            return new Outline(heading, compile().graph());
        }

        /** The same, as it is for each caller. */
        @Internal
        public Function<Caller, Outline> outlines() {
            CompiledDefinition definitions = compile();
            return caller -> new Outline(heading, definitions.graph(caller));
        }

        /** Makes it a mistake for a resource to have no access rules. */
        public Builder requireAccess() {
            accessRequired = true;
            return this;
        }

        /** For a command that only reads one resource, so that the right to read that one is enough. */
        @Internal
        public Builder forReading(String path) {
            onlyRead = Optional.of(path);
            return this;
        }

        /** How often expired items are deleted. By default, each minute. */
        public Builder sweepEvery(Duration interval) {
            if (interval.toMillis() < 1) {
                throw new IllegalArgumentException("the interval must be at least a millisecond");
            }
            sweepInterval = interval;
            return this;
        }

        /** Leaves the sweeping to other servers, or to {@link Api#sweep}. */
        public Builder withoutSweeps() {
            sweepInterval = Duration.ofDays(36_500);
            return this;
        }

        /** A call to a store that takes this long is logged as a warning. By default, a second. */
        public Builder slowQuery(Duration least) {
            slowQuery = least;
            return this;
        }

        private CompiledDefinition compile() {
            return new CompiledDefinition(resources, limits, accessRequired);
        }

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

        /** Where blobs are kept, such as {@code files:uploads}. It is opened only if a resource has some. */
        public Builder blobs(String storeUrl) {
            blobsUrl = storeUrl;
            blobs = null;
            return this;
        }

        /** The same, already open. It stays the caller's to close. */
        public Builder blobs(BlobStore open) {
            blobs = open;
            blobsUrl = null;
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
         * Checks the resources, then opens their stores, adding the tables and indexes that are missing.
         *
         * @throws DefinitionException with all mistakes
         * @throws StartException when a store cannot be used
         */
        public Api open() {
            CompiledDefinition definitions = compile();
            Map<String, Storage> opened = new LinkedHashMap<>();
            Optional<BlobStore> blobStore = definitions.graph().nodes().values().stream()
                    .filter(node -> node.definition().blob().isPresent())
                    .findFirst()
                    .map(this::blobsOf);
            try {
                Stores stores = new Stores(
                        definitions.graph(),
                        node -> storageOf(node, opened),
                        node -> onlyRead.filter(path -> !path.equals(node.path()))
                                .isPresent(),
                        blobStore::orElseThrow,
                        middleware,
                        clock,
                        slowQuery);
                Api api = new Api(this, definitions, stores, List.copyOf(opened.values()), blobStore);
                api.sweeper.start(sweepInterval, api::sweep);
                return api;
            } catch (RuntimeException failure) {
                opened.values().forEach(Storage::close);
                blobStore.filter(any -> blobsUrl != null).ifPresent(BlobStore::close);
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
        @Internal
        public void copy(String from, String to, Consumer<String> progress) {
            List<Layout> layouts = new ArrayList<>();
            for (Node node : compile().graph().nodes().values()) {
                if (node.definition().table().isPresent()) {
                    progress.accept(node + ": not copied, since it is an existing table; export and import it");
                } else if (node.storageUrl().orElse(from).equals(from)) {
                    layouts.add(node.layout());
                } else {
                    progress.accept(node + ": not copied, since it names a storage of its own");
                }
            }
            try (Storage source = StorageProvider.of(from).openExisting(from);
                    Storage target = StorageProvider.of(to).open(to)) {
                CopyItems.copy(layouts, source, target, progress);
            }
        }

        private BlobStore blobsOf(Node node) {
            if (blobsUrl != null) {
                return BlobStoreProvider.of(blobsUrl).open(blobsUrl);
            }
            if (blobs == null) {
                throw new StartException(
                        node + " has blobs; give the builder a store for them, such as \"files:uploads\"");
            }
            return blobs;
        }

        private Storage storageOf(Node node, Map<String, Storage> opened) {
            // Where each resource has a store of its own, what Lamina keeps for them goes with the first.
            boolean unneeded = node.isSystemResource()
                    && resources.stream()
                            .allMatch(resource -> resource.storage().isPresent());
            String chosen = node.storageUrl()
                    .or(() -> unneeded ? resources.getFirst().storage() : Optional.empty())
                    .orElse(url);
            if (chosen != null) {
                return opened.computeIfAbsent(
                        chosen,
                        key -> onlyRead.isPresent()
                                ? StorageProvider.of(key).openForReading(key)
                                : StorageProvider.of(key).open(key));
            }
            if (storage == null) {
                throw new StartException(node + " has no storage; give the builder one, such as \"sqlite:app.db\"");
            }
            return storage;
        }
    }
}
