package dev.lamina.storage;

import dev.lamina.error.LaminaException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Stores the bytes of blobs under keys, separately from the items. Lamina generates the keys, which have 32 hexadecimal
 * digits, and never writes under a key that an item has. It must be safe for many threads and servers, and reports
 * failures as {@link LaminaException}.
 */
public interface BlobStore extends AutoCloseable {
    /** Returns a readable description of the store, which never contains a password. */
    String describe();

    /**
     * Appends bytes if the current size equals the offset. The check and the write are atomic.
     *
     * @return false when the size is different
     */
    boolean append(String key, long offset, ByteBuffer bytes);

    /** Returns once all that was appended has reached stable storage. */
    void flush(String key);

    /** 0 for a key that has nothing. */
    long size(String key);

    /** Returns the flushed bytes from an offset on. Empty for a key that has nothing. */
    Optional<InputStream> read(String key, long offset);

    void delete(String key);

    @Override
    void close();
}
