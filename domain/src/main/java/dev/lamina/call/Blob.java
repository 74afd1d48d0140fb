package dev.lamina.call;

import dev.lamina.Internal;
import java.io.InputStream;
import java.time.Instant;
import java.util.Optional;
import java.util.function.LongFunction;

/**
 * An item's bytes, as they were when it was read.
 *
 * @param sha256 in hexadecimal; it is also the blob's tag
 * @param updated when the item last changed, if that is known
 * @param content opens them from an offset; gives nothing if they have since been replaced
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
     * A resumable upload. It becomes the item's blob when the offset reaches the length.
     *
     * @param until when it lapses; empty once it is whole
     */
    public record Upload(String key, long offset, long length, Optional<Instant> until) {}
}
