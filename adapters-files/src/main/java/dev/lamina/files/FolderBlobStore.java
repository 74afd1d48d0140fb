package dev.lamina.files;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.BlobStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Stores each blob as a file, spread over 256 folders. A deleted file stays readable for a reader who has it open. */
final class FolderBlobStore implements BlobStore {
    private static final Pattern KEY = Pattern.compile("[0-9a-f]{32}");
    /** A file lock belongs to the whole process, so threads also need these locks to exclude each other. */
    private static final List<Lock> TURNS =
            Stream.<Lock>generate(ReentrantLock::new).limit(64).toList();

    private interface Work<T> {
        T on(Path file) throws IOException;
    }

    private final Path root;

    FolderBlobStore(Path root) {
        this.root = root;
    }

    @Override
    public String describe() {
        return "the folder " + root;
    }

    @Override
    public boolean append(String key, long offset, ByteBuffer bytes) {
        Lock turn = TURNS.get(Math.floorMod(key.hashCode(), TURNS.size()));
        turn.lock();
        try {
            return with(key, false, file -> {
                if (offset == 0) {
                    Files.createDirectories(requireNonNull(file.getParent()));
                }
                try (FileChannel channel = FileChannel.open(
                        file,
                        offset == 0 ? StandardOpenOption.CREATE : StandardOpenOption.WRITE,
                        StandardOpenOption.WRITE)) {
                    // Closing the channel releases the lock.
                    channel.lock();
                    if (channel.size() != offset) {
                        return false;
                    }
                    for (channel.position(offset); bytes.hasRemaining(); ) {
                        channel.write(bytes);
                    }
                    return true;
                }
            });
        } finally {
            turn.unlock();
        }
    }

    /**
     * A new file's name is durable only after its folders are flushed. Windows cannot open folders, and does not need
     * this step.
     */
    @Override
    public void flush(String key) {
        with(key, false, file -> {
            boolean opensFolders =
                    file.getFileSystem().supportedFileAttributeViews().contains("posix");
            for (Path path : opensFolders ? List.of(file, requireNonNull(file.getParent()), root) : List.of(file)) {
                try (FileChannel channel = FileChannel.open(
                        path, path.equals(file) ? StandardOpenOption.WRITE : StandardOpenOption.READ)) {
                    channel.force(true);
                }
            }
            return true;
        });
    }

    @Override
    public long size(String key) {
        return with(key, 0L, Files::size);
    }

    @Override
    public Optional<InputStream> read(String key, long offset) {
        return with(
                key,
                Optional.<InputStream>empty(),
                file -> Optional.of(
                        Channels.newInputStream(FileChannel.open(file).position(offset))));
    }

    @Override
    public void delete(String key) {
        with(key, false, Files::deleteIfExists);
    }

    @Override
    public void close() {}

    private <T> T with(String key, T ifMissing, Work<T> work) {
        if (!KEY.matcher(key).matches()) {
            throw new IllegalArgumentException("not a key of a blob");
        }
        try {
            return work.on(root.resolve(key.substring(0, 2)).resolve(key));
        } catch (NoSuchFileException missing) {
            return ifMissing;
        } catch (IOException failure) {
            throw new LaminaException(Failure.UNAVAILABLE, "The blob store is not available", failure);
        }
    }
}
