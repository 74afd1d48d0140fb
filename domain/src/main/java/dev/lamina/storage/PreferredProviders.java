package dev.lamina.storage;

import dev.lamina.Internal;
import java.util.List;
import java.util.function.Supplier;

/** Lets a caller put providers of its own before those on the class path, while it opens an API. */
@Internal
public final class PreferredProviders {
    private static final ThreadLocal<List<Object>> OF_THREAD = ThreadLocal.withInitial(List::of);

    private PreferredProviders() {}

    /** Runs work, during which these providers open the URLs of their schemes on the calling thread. */
    public static <T> T during(StorageProvider storages, BlobStoreProvider blobs, Supplier<T> work) {
        List<Object> outer = OF_THREAD.get();
        OF_THREAD.set(List.of(storages, blobs));
        try {
            return work.get();
        } finally {
            OF_THREAD.set(outer);
        }
    }

    static <P> List<P> of(Class<P> port) {
        return OF_THREAD.get().stream().filter(port::isInstance).map(port::cast).toList();
    }
}
