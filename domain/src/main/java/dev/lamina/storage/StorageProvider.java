package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.error.StartException;
import java.util.List;
import java.util.ServiceLoader;

/** Opens the storages of some URL schemes. Found through {@link ServiceLoader}, so that a new adapter is a jar. */
public interface StorageProvider {
    /** Returns the prefixes of its URLs, such as {@code sqlite:}. */
    List<String> schemes();

    /** @throws StartException when the URL is wrong or the database cannot be used */
    Storage open(String url);

    /** Opens a database as {@link #open} does, but fails if it does not exist instead of creating it. */
    default Storage openExisting(String url) {
        return open(url);
    }

    /** As {@link #open}, for a command that writes no item. It needs no right to write where the tables are there. */
    @Internal
    default Storage openForReading(String url) {
        return open(url);
    }

    /**
     * Suggests a definition for what the database holds, and changes nothing in it.
     *
     * @throws StartException when it cannot
     */
    @Internal
    default IntrospectionResult survey(String url) {
        throw new StartException("a store of this kind cannot be introspected");
    }

    /**
     * Returns the provider of a URL, among those on the class path.
     *
     * @throws StartException when there is none
     */
    static StorageProvider of(String url) {
        return ProviderLookup.of(StorageProvider.class, StorageProvider::schemes, url, "store");
    }
}
