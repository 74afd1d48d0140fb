package dev.lamina.files;

import dev.lamina.error.StartException;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.BlobStoreProvider;
import dev.lamina.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;

/** Opens {@code files:FOLDER}, making the folder if it is missing. */
public final class FolderProvider implements BlobStoreProvider {
    private static final String SCHEME = "files:";

    public FolderProvider() {}

    @Override
    public List<String> schemes() {
        return List.of(SCHEME);
    }

    @Override
    public BlobStore open(String url) {
        String name = url.substring(SCHEME.length()).replaceFirst("^//", "");
        if (name.isBlank()) {
            throw new StartException("a URL for blobs needs a folder, as in files:uploads");
        }
        try {
            Path folder = Files.createDirectories(Path.of(name).toAbsolutePath().normalize());
            if (!Files.isWritable(folder)) {
                throw new StartException("the folder " + folder + " is not writable");
            }
            return new FolderBlobStore(folder);
        } catch (IOException | InvalidPathException failure) {
            throw new StartException("cannot make the folder " + Texts.quote(name) + " for blobs", failure);
        }
    }
}
