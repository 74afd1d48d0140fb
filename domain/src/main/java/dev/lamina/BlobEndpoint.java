package dev.lamina;

import dev.lamina.call.Answer;
import dev.lamina.call.Blob;
import dev.lamina.internal.usecase.Blobs;
import dev.lamina.internal.usecase.Call;
import dev.lamina.internal.usecase.Uploading;
import dev.lamina.value.Value;
import java.io.InputStream;
import java.util.OptionalLong;
import java.util.function.Supplier;

/**
 * One item's blob. Reading it takes the permission to read the item, and all else that to update it. The time that its
 * bytes take counts against no deadline. Preconditions take the blob's tag, and in a write also the item's.
 */
public final class BlobEndpoint {
    private final Supplier<Call> calls;
    private final Value id;

    BlobEndpoint(Supplier<Call> calls, Value id) {
        this.calls = calls;
        this.id = id;
    }

    public Blob read() {
        return Blobs.read(calls.get(), id);
    }

    /**
     * Readers get the earlier blob until this one is whole and on stable storage.
     *
     * @param length if it is known, so that too much can be refused at once
     * @return the item
     */
    public Answer put(InputStream bytes, String type, OptionalLong length) {
        return new Uploading(calls, id).put(bytes, type, length);
    }

    public void delete() {
        Blobs.delete(calls.get(), id);
    }

    /** Begins a resumable upload, which may take 24 hours. */
    public Blob.Upload begin(String type, long length) {
        return new Uploading(calls, id).begin(type, length);
    }

    public Blob.Upload status(String key) {
        return new Uploading(calls, id).status(key);
    }

    /** What arrives is kept, also when the stream breaks off. */
    public Blob.Upload append(String key, long offset, InputStream bytes) {
        return new Uploading(calls, id).append(key, offset, bytes);
    }

    public void cancel(String key) {
        new Uploading(calls, id).cancel(key);
    }
}
