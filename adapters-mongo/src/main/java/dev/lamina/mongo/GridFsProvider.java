package dev.lamina.mongo;

import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import java.util.List;

/** Opens a MongoDB URL for blobs, which then are in its GridFS bucket {@code _blobs}. */
public final class GridFsProvider implements BlobStoreProvider {
    public GridFsProvider() {}

    @Override
    public List<String> schemes() {
        return new MongoProvider().schemes();
    }

    @Override
    public BlobStore open(String url) {
        return new GridFsBlobStore(MongoProvider.address(url));
    }
}
