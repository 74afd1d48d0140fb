package dev.lamina.internal.store;

import dev.lamina.error.StartException;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.resource.Resource;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Chooses the storage of each resource and the blob store, and opens them at their first use. Closing it closes those that it opened. */
public final class OpenStores implements AutoCloseable {
    /** Names a store by its URL, or gives one that is open already and that its owner closes. */
    public record Choice<T>(@Nullable String url, @Nullable T open) {}

    private final Choice<Storage> storage;
    private final Choice<BlobStore> blobs;
    private final List<Resource> resources;
    private final BiFunction<StorageProvider, String, Storage> opener;
    private final Map<String, Storage> opened = new LinkedHashMap<>();
    private @Nullable BlobStore openedBlobs;

    public OpenStores(
            Choice<Storage> storage,
            Choice<BlobStore> blobs,
            List<Resource> resources,
            BiFunction<StorageProvider, String, Storage> opener) {
        this.storage = storage;
        this.blobs = blobs;
        this.resources = resources;
        this.opener = opener;
    }

    /** Opens a database for a user who may only read. A mistyped file name must not look like an empty database. */
    public static Storage existingForReading(StorageProvider provider, String url) {
        provider.openExisting(url).close();
        return provider.openForReading(url);
    }

    public Storage storageOf(ResourceNode node) {
        // If every resource has its own store, Lamina's system resources use the first resource's store.
        boolean unneeded = node.isSystemResource()
                && resources.stream().allMatch(resource -> resource.storage().isPresent());
        String chosen = node.storageUrl()
                .or(() -> unneeded ? resources.getFirst().storage() : Optional.empty())
                .orElse(storage.url());
        if (chosen != null) {
            return opened.computeIfAbsent(chosen, url -> opener.apply(StorageProvider.of(url), url));
        }
        if (storage.open() == null) {
            throw new StartException(node + " has no storage; give the builder one, such as \"sqlite:app.db\"");
        }
        return storage.open();
    }

    /** Returns the blob store, or nothing when no resource has blobs. */
    public Optional<BlobStore> blobsOf(ResourceGraph graph) {
        return graph.nodes().values().stream()
                .filter(node -> node.definition().blob().isPresent())
                .findFirst()
                .map(node -> blobsOf(node.path()));
    }

    public BlobStore blobsOf(String resource) {
        if (blobs.url() != null && openedBlobs == null) {
            openedBlobs = BlobStoreProvider.of(blobs.url()).open(blobs.url());
        }
        BlobStore store = openedBlobs != null ? openedBlobs : blobs.open();
        if (store == null) {
            throw new StartException(
                    resource + " has blobs; give the builder a store for them, such as \"files:uploads\"");
        }
        return store;
    }

    @Override
    public void close() {
        opened.values().forEach(Storage::close);
        if (openedBlobs != null) {
            openedBlobs.close();
        }
    }
}
