package dev.lamina.storage;

import dev.lamina.error.StartException;
import java.util.List;
import java.util.ServiceLoader;

/** Opens the blob stores of some URL schemes. Found through {@link ServiceLoader}. */
public interface BlobStoreProvider {
    /** Returns the prefixes of its URLs, such as {@code files:}. */
    List<String> schemes();

    /** @throws StartException when the URL is wrong or the store cannot be used */
    BlobStore open(String url);

    /** @throws StartException when none on the class path knows the URL's scheme */
    static BlobStoreProvider of(String url) {
        return ProviderLookup.of(BlobStoreProvider.class, BlobStoreProvider::schemes, url, "blob store");
    }
}
