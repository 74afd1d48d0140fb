package dev.lamina.memory;

import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import java.util.List;

/** Opens {@code memory:} for blobs. Each call gives a new, empty store. */
public final class MemoryBlobProvider implements BlobStoreProvider {
    public MemoryBlobProvider() {}

    @Override
    public List<String> schemes() {
        return List.of("memory:");
    }

    @Override
    public BlobStore open(String url) {
        return new MemoryBlobStore();
    }
}
