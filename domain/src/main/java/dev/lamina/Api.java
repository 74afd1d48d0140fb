package dev.lamina;

import dev.lamina.call.Archive;
import dev.lamina.call.Difference;
import dev.lamina.call.Migration;
import dev.lamina.call.Options;
import dev.lamina.error.DefinitionException;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.backup.Backup;
import dev.lamina.internal.backup.Restore;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.call.ResourceScope;
import dev.lamina.internal.definition.CompiledDefinition;
import dev.lamina.internal.form.RecordedForms;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.migration.MigrateItems;
import dev.lamina.internal.plan.ProjectionCache;
import dev.lamina.internal.serial.SerialCounters;
import dev.lamina.internal.store.OpenStores;
import dev.lamina.internal.store.Stores;
import dev.lamina.internal.transfer.CopyItems;
import dev.lamina.internal.usecase.IdempotentCall;
import dev.lamina.internal.write.ExpirySweep;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.storage.AnswerMemory;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.StoreStatistics;
import dev.lamina.value.ObjectValue;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Gives access to a set of resources on their open stores. It is thread-safe. Closing it closes the storages that it
 * opened from URLs.
 */
public final class Api implements AutoCloseable {
    private static final Duration PING_TIMEOUT = Duration.ofSeconds(2);

    private final List<Resource> resources;
    private final CompiledDefinition definitions;
    private final Sweeper sweeper = new Sweeper();
    private final Stores stores;
    private final Clock clock;
    private final OpenStores opened;
    private final Optional<BlobStore> blobs;

    private final ApiOutline.Heading heading;
    private final ProjectionCache projections = new ProjectionCache();
    private final Map<ResourceGraph, ApiOutline> outlines = Collections.synchronizedMap(new IdentityHashMap<>());

    private Api(Builder builder, CompiledDefinition definitions, Stores stores, OpenStores opened) {
        this.blobs = opened.blobsOf(definitions.graph());

        this.resources = List.copyOf(builder.resources);
        this.definitions = definitions;
        this.stores = stores;
        this.clock = builder.clock;
        this.opened = opened;
        this.heading = builder.heading;
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Returns the top-level resources. */
    public List<Resource> resources() {
        return resources;
    }

    /**
     * Returns the resource at a path such as {@code users}. The path {@code users.posts} covers the posts of all users
     * that the caller may read, and {@link Endpoint#under} gives the posts of one user.
     */
    public Endpoint resource(String path) {
        if (graph().node(path).isSystemResource()) {
            throw LaminaException.notFound();
        }
        return new Endpoint(
                this, ResourceScope.whole(graph().node(path)), () -> context(Caller.ANONYMOUS), AnswerMemory.UNLIMITED);
    }

    /**
     * Describes the API as this caller may see it. Fields that the caller's roles allow neither to read nor to write
     * are left out.
     */
    @Internal
    public ApiOutline outline(Caller caller) {
        return outlines.computeIfAbsent(definitions.graph(caller), view -> new ApiOutline(heading, view));
    }

    public Limits limits() {
        return graph().limits();
    }

    /** Returns a readable description of each database in use. */
    @Internal
    public List<String> storages() {
        return stores.storages().stream().map(Storage::describe).toList();
    }

    /** Returns a readable description of the blob store, or nothing when no resource has blobs. */
    @Internal
    public Optional<String> blobStore() {
        return blobs.map(BlobStore::describe);
    }

    @Internal
    public StoreStatistics usage() {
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
     * Runs work at most once in 24 hours for a caller's idempotency key. The result is stored in the same transaction,
     * and a repeat returns it.
     *
     * @param request the whole request as text; a repeat of the key with a different request is refused
     */
    @Internal
    public String once(Caller caller, String key, String request, Function<Context, String> work) {
        return IdempotentCall.run(
                call(ResourceScope.whole(graph().node(SystemResources.ANSWERS)), context(caller), Options.options()),
                key,
                request,
                work);
    }

    /**
     * Deletes expired items, expired uploads, and softly deleted items that are no longer kept. This also runs periodically by itself.
     *
     * @return how many were deleted
     */
    public long sweep() {
        return stores.sweepBlobs()
                + graph().nodes().values().stream()
                        .filter(stores::isOpen)
                        .mapToLong(node -> ExpirySweep.sweep(
                                () -> call(ResourceScope.whole(node), context(Caller.SYSTEM), Options.options())))
                        .sum();
    }

    @Override
    public void close() {
        sweeper.close();
        opened.close();
    }

    ResourceGraph graph() {
        return definitions.graph();
    }

    Context context(Caller caller) {
        return Context.of(caller, Mode.READ, Deadline.after(limits().timeout()));
    }

    Call call(ResourceScope scope, Context context, Options options) {
        ResourceGraph view = definitions.graph(context.caller());
        return new Call(view, stores, projections, clock, scope.in(view), context, options, false);
    }

    /** Collects the parts of an API. */
    public static final class Builder {
        private final List<Resource> resources = new ArrayList<>();
        private final List<Middleware> middleware = new ArrayList<>();
        private OpenStores.Choice<Storage> storage = new OpenStores.Choice<>(null, null);
        private OpenStores.Choice<BlobStore> blobs = new OpenStores.Choice<>(null, null);
        private Consumer<Difference> differences = RecordedForms::log;
        private Limits limits = Limits.DEFAULT;
        private Clock clock = Clock.systemUTC();

        private boolean accessRequired;
        private Optional<String> onlyRead = Optional.empty();
        private ApiOutline.Heading heading = new ApiOutline.Heading("API", Optional.empty(), Optional.empty());
        private Duration sweepInterval = Duration.ofMinutes(1);
        private Duration slowQuery = Duration.ofSeconds(1);

        private Builder() {}

        /** Sets the title that the API's descriptions show. */
        public Builder title(String text) {
            heading = new ApiOutline.Heading(text, heading.version(), heading.description());
            return this;
        }

        public Builder version(String text) {
            heading = new ApiOutline.Heading(heading.title(), Optional.of(text), heading.description());
            return this;
        }

        public Builder description(String text) {
            heading = new ApiOutline.Heading(heading.title(), heading.version(), Optional.of(text));
            return this;
        }

        /**
         * Checks the resources, and describes the API as a caller with every role sees it. It opens no store.
         *
         * @throws DefinitionException with all mistakes
         */
        @Internal
        public ApiOutline outline() {
            return new ApiOutline(heading, compile().graph());
        }

        /** Checks the resources as {@link #outline} does, and returns the outline for each caller. */
        @Internal
        public Function<Caller, ApiOutline> outlines() {
            CompiledDefinition definitions = compile();
            return caller -> new ApiOutline(heading, definitions.graph(caller));
        }

        /** Makes it a mistake for a resource to have no access rules. */
        public Builder requireAccess() {
            accessRequired = true;
            return this;
        }

        /** Opens only one resource, for reading, so that the database user needs no other rights. */
        @Internal
        public Builder forReading(String path) {
            onlyRead = Optional.of(path);
            return this;
        }

        /** Sets how often expired items are deleted. The default is every minute. */
        public Builder sweepEvery(Duration interval) {
            if (interval.toMillis() < 1) {
                throw new IllegalArgumentException("the interval must be at least a millisecond");
            }
            sweepInterval = interval;
            return this;
        }

        /** Turns the periodic sweep off. Other servers or calls to {@link Api#sweep} must then do it. */
        public Builder withoutSweeps() {
            sweepInterval = Duration.ofDays(36_500);
            return this;
        }

        /** A call to a store that takes this long is logged as a warning. By default, a second. */
        public Builder slowQuery(Duration least) {
            slowQuery = least;
            return this;
        }

        /** Sets what a start tells of stored items that may differ from the definition. By default it logs warnings. */
        @Internal
        public Builder onDifference(Consumer<Difference> listener) {
            differences = listener;
            return this;
        }

        private CompiledDefinition compile() {
            return new CompiledDefinition(resources, limits, accessRequired);
        }

        public Builder resource(Resource resource) {
            resources.add(resource);
            return this;
        }

        /** Sets the store for resources that name none, such as {@code sqlite:app.db} or {@code memory:}. */
        public Builder storage(String storageUrl) {
            storage = new OpenStores.Choice<>(storageUrl, null);
            return this;
        }

        /** Sets a storage that is already open as the default store. The caller must close it. */
        public Builder storage(Storage open) {
            storage = new OpenStores.Choice<>(null, open);
            return this;
        }

        /**
         * Sets where blobs are kept, such as {@code files:uploads}. The store is opened only if a resource has blobs.
         */
        public Builder blobs(String storeUrl) {
            blobs = new OpenStores.Choice<>(storeUrl, null);
            return this;
        }

        /** Sets a blob store that is already open. The caller must close it. */
        public Builder blobs(BlobStore open) {
            blobs = new OpenStores.Choice<>(null, open);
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
            CompiledDefinition declared = compile();
            OpenStores opened =
                    openStores(onlyRead.isPresent() ? StorageProvider::openForReading : StorageProvider::open);
            try {
                Optional<BlobStore> blobStore = opened.blobsOf(declared.graph());
                RecordedForms forms = new RecordedForms(declared.graph(), opened::storageOf);
                CompiledDefinition definitions = declared.concealing(forms.concealed());
                if (onlyRead.isEmpty()) {
                    SerialCounters.start(definitions.graph(), opened::storageOf);
                }
                Stores stores = new Stores(
                        definitions.graph(),
                        opened::storageOf,
                        node -> onlyRead.filter(path -> !path.equals(node.path()))
                                .isPresent(),
                        blobStore::orElseThrow,
                        middleware,
                        clock,
                        slowQuery);
                onlyRead.ifPresentOrElse(path -> forms.report(path, differences), () -> forms.recordStart(differences));
                stores.findBackfills();
                Api api = new Api(this, definitions, stores, opened);
                api.sweeper.start(sweepInterval, api::sweep);
                return api;
            } catch (RuntimeException failure) {
                opened.close();
                throw failure;
            }
        }

        private OpenStores openStores(BiFunction<StorageProvider, String, Storage> opener) {
            return new OpenStores(storage, blobs, List.copyOf(resources), opener);
        }

        /**
         * Brings the stored items to the resources as they are now defined. It checks every item before it changes one. Servers
         * with this definition may run meanwhile, and an interrupted migration can be run again.
         *
         * @throws DefinitionException with all mistakes
         * @throws StartException when a store cannot be used, or with the items that cannot be converted
         */
        public void migrate(Migration options) {
            CompiledDefinition declared = compile();
            try (OpenStores opened =
                    openStores(options.isDryRun() ? StorageProvider::openExisting : StorageProvider::open)) {
                RecordedForms forms = new RecordedForms(declared.graph(), opened::storageOf);
                MigrateItems.run(declared.concealing(forms.concealed()).graph(), forms, clock, options);
                if (!options.isDryRun()) {
                    SerialCounters.start(declared.graph(), opened::storageOf);
                }
            }
        }

        /**
         * Gives the records of an archive with all stored items and their blobs. Servers may run meanwhile.
         *
         * @param files the texts of the definition's files, by their relative paths
         * @return a line for each item whose blob is missing or damaged, and so is not in the archive
         */
        @Internal
        public List<String> backup(ObjectValue files, Consumer<ObjectValue> records, Consumer<String> progress) {
            try (OpenStores opened = openStores(OpenStores::existingForReading)) {
                return new Backup(compile().graph(), opened, records, progress).run(files, clock);
            }
        }

        /** @throws StartException when the archive is damaged, a store is not empty, or the two differ in the end */
        @Internal
        public void restore(Archive archive, Consumer<String> progress) {
            try (OpenStores opened = openStores(StorageProvider::open)) {
                Restore.run(compile().graph(), opened, archive, progress);
            }
        }

        /**
         * Copies all items from one storage to another, with their ids, tags, times and hidden fields, and verifies
         * them. An interrupted copy can be run again. A resource with its own storage is copied only if that storage is
         * the source.
         *
         * @param progress receives progress lines to show to a person
         * @throws StartException when the target holds other items, or the two differ in the end
         */
        @Internal
        public void copy(String from, String to, Consumer<String> progress) {
            List<ResourceNode> nodes = new ArrayList<>();
            for (ResourceNode node : compile().graph().nodes().values()) {
                if (node.definition().table().isPresent()) {
                    progress.accept(node + ": not copied, since it is an existing table; export and import it");
                } else if (node.storageUrl().orElse(from).equals(from)) {
                    nodes.add(node);
                } else {
                    progress.accept(node + ": not copied, since it names a storage of its own");
                }
            }
            try (Storage source = StorageProvider.of(from).openExisting(from);
                    Storage target = StorageProvider.of(to).open(to)) {
                CopyItems.copy(nodes, source, target, progress);
            }
        }
    }
}
