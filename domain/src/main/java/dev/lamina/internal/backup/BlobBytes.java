package dev.lamina.internal.backup;

import dev.lamina.error.StartException;
import dev.lamina.storage.BlobStore;
import dev.lamina.value.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.function.Consumer;

/** Reads the bytes of a blob for a backup or a restore. */
final class BlobBytes {
    private static final int BYTES_PER_CHECK = 64 * 1024;

    private BlobBytes() {}

    /** @return the blob's size */
    static long read(BlobStore store, String key, int bytesPerPart, Consumer<ByteBuffer> parts) {
        try (InputStream stream = store.read(key, 0).orElseGet(InputStream::nullInputStream)) {
            long size = 0;
            for (byte[] part = stream.readNBytes(bytesPerPart);
                    part.length > 0;
                    part = stream.readNBytes(bytesPerPart)) {
                size += part.length;
                parts.accept(ByteBuffer.wrap(part));
            }
            return size;
        } catch (IOException failure) {
            throw new StartException(
                    "cannot read a blob from " + store.describe() + ": " + failure.getMessage(), failure);
        }
    }

    /** Tells whether the store has exactly the blob's bytes. */
    static boolean areStored(BlobStore store, ArchiveRecord.Blob blob) {
        MessageDigest digest = Texts.sha256();
        return read(store, blob.key(), BYTES_PER_CHECK, digest::update) == blob.size() && matches(digest, blob);
    }

    static boolean matches(MessageDigest digest, ArchiveRecord.Blob blob) {
        return HexFormat.of().formatHex(digest.digest()).equals(blob.sha256());
    }
}
