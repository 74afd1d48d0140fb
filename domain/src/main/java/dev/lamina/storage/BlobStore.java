package dev.lamina.storage;

import dev.lamina.error.LaminaException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Bytes under keys, apart from any item's store. Lamina makes the keys, of 32 hexadecimal digits, and never writes under
 * one that an item has. Thread-safe, also among servers. A failure is a {@link LaminaException}.
 */
public interface BlobStore extends AutoCloseable {
    /** Which store this is, for a person. Never holds a password. */
    String describe();

    /**
     * Adds bytes at the end, if that is at the offset. The test is part of the write.
     *
     * @return false when the end is elsewhere
     */
    boolean append(String key, long offset, ByteBuffer bytes);

    /** Returns once all that was appended has reached stable storage. */
    void flush(String key);

    /** 0 for a key that has nothing. */
    long size(String key);

    /** The flushed bytes from an offset on. Empty for a key that has nothing. */
    Optional<InputStream> read(String key, long offset);

    void delete(String key);

    @Override
    void close();
}
