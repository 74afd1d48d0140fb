package dev.lamina;

import dev.lamina.call.Answer;
import dev.lamina.call.Blob;
import dev.lamina.call.BlobWithUploadInfo;
import dev.lamina.call.UploadInfo;
import dev.lamina.internal.blob.BlobUpload;
import dev.lamina.internal.blob.ItemBlobs;
import dev.lamina.internal.call.Call;
import dev.lamina.value.Value;
import java.io.InputStream;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;

/**
 * Reads and writes one item's blob. Reading requires permission to read the item, and every other method requires
 * permission to update it. Transferring the bytes counts against no deadline. Preconditions take the blob's tag, and a
 * write also accepts the item's tag.
 */
public final class BlobEndpoint {
    private final Supplier<Call> calls;
    private final Value id;
    private final UploadInfo label;

    BlobEndpoint(Supplier<Call> calls, Value id, UploadInfo label) {
        this.calls = calls;
        this.id = id;
        this.label = label;
    }

    /**
     * Returns an endpoint whose {@link #put} and {@link #begin} store this file name as {@code blob.name}, without any
     * folder.
     */
    public BlobEndpoint named(String fileName) {
        return labelled(new UploadInfo(Optional.of(fileName), label.metadata()));
    }

    @Internal
    public BlobEndpoint labelled(UploadInfo other) {
        return new BlobEndpoint(calls, id, other);
    }

    public Blob read() {
        return readLabelled().value();
    }

    @Internal
    public BlobWithUploadInfo<Blob> readLabelled() {
        return ItemBlobs.read(calls.get(), id);
    }

    /**
     * Replaces the blob. Readers get the previous blob until the new one is complete and on stable storage.
     *
     * @param length the length if it is known, so that an oversized blob is refused at once
     * @return the item
     */
    public Answer put(InputStream bytes, String type, OptionalLong length) {
        return new BlobUpload(calls, id).put(bytes, type, length, label);
    }

    public void delete() {
        ItemBlobs.delete(calls.get(), id);
    }

    /** Begins a resumable upload, which may take 24 hours. */
    public Blob.Upload begin(String type, long length) {
        return new BlobUpload(calls, id).begin(type, length, label);
    }

    public Blob.Upload status(String key) {
        return statusLabelled(key).value();
    }

    @Internal
    public BlobWithUploadInfo<Blob.Upload> statusLabelled(String key) {
        return new BlobUpload(calls, id).status(key);
    }

    /** Appends bytes to a resumable upload. The bytes that arrive are kept, even if the stream breaks off. */
    public Blob.Upload append(String key, long offset, InputStream bytes) {
        return new BlobUpload(calls, id).append(key, offset, bytes);
    }

    public void cancel(String key) {
        new BlobUpload(calls, id).cancel(key);
    }
}
