package dev.lamina.call;

import dev.lamina.Internal;
import java.io.InputStream;
import java.time.Instant;
import java.util.Optional;
import java.util.function.LongFunction;

/**
 * Describes an item's blob as it was when it was read, and opens its bytes.
 *
 * @param sha256 the digest in hexadecimal, which is also the blob's tag
 * @param updated when the item last changed, if that is known
 * @param content opens the bytes from an offset, or returns nothing if the blob has since been replaced
 */
public record Blob(
        long size,
        String type,
        String sha256,
        Optional<Instant> updated,
        boolean notModified,
        LongFunction<Optional<InputStream>> content) {
    @Internal
    public Blob {}
    /**
     * Describes a resumable upload. It becomes the item's blob when the offset reaches the length.
     *
     * @param until when the upload expires; empty once it is complete
     */
    public record Upload(String key, long offset, long length, Optional<Instant> until) {}
}
