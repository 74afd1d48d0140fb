package dev.lamina.memory;

import dev.lamina.error.StartException;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import java.net.URL;
import java.util.List;

/** Opens {@code memory:}. Each call gives a new, empty storage. */
public final class MemoryProvider implements StorageProvider {
    private static final String URL = "memory:";

    public MemoryProvider() {}

    @Override
    public List<String> schemes() {
        return List.of(URL);
    }

    @Override
    public Storage open(String url) {
        if (!url.equals(URL)) {
            throw new StartException("nothing may follow \"" + URL + "\" in a storage URL");
        }
        return new MemoryStorage();
    }
}
