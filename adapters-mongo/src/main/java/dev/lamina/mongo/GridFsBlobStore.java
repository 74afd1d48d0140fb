package dev.lamina.mongo;

import com.mongodb.MongoException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.IndexOptions;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.Updates;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.BulkInputStream;
import dev.lamina.storage.BlobStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.bson.types.Binary;

/**
 * Stores blobs in the GridFS layout, so that MongoDB's tools can read them. It writes the chunks itself, because the
 * driver cannot resume a file.
 */
final class GridFsBlobStore implements BlobStore {
    static final String BUCKET = "_blobs";

    private static final int CHUNK_BYTES = 255 * 1024;
    private static final Duration PER_COMMAND = Duration.ofSeconds(30);

    private final MongoClient client;
    private final String description;
    private final MongoCollection<Document> files;
    private final MongoCollection<Document> chunks;

    GridFsBlobStore(MongoProvider.Address address) {
        this.description = "GridFS in " + address.description();
        this.client = MongoClients.create(address.settings().build());
        MongoDatabase database = client.getDatabase(address.database());
        this.files = database.getCollection(BUCKET + ".files").withTimeout(PER_COMMAND.toSeconds(), TimeUnit.SECONDS);
        this.chunks = database.getCollection(BUCKET + ".chunks").withTimeout(PER_COMMAND.toSeconds(), TimeUnit.SECONDS);
        try {
            MongoFailures.ifPermitted(() -> database.getCollection(BUCKET + ".chunks")
                    .createIndex(new Document("files_id", 1).append("n", 1), new IndexOptions().unique(true)));
        } catch (MongoException failure) {
            client.close();
            throw new StartException("cannot use " + description + ": " + MongoFailures.explain(failure), failure);
        }
    }

    @Override
    public String describe() {
        return description;
    }

    /**
     * A chunk is written only if the previous chunk is full, and the chunk itself has not changed since it was read.
     */
    @Override
    public boolean append(String key, long offset, ByteBuffer bytes) {
        return guarded(() -> {
            if (size(key) != offset) {
                return false;
            }
            for (long end = offset; bytes.hasRemaining(); ) {
                int number = (int) (end / CHUNK_BYTES);
                byte[] before = end % CHUNK_BYTES == 0 ? new byte[0] : chunk(key, number);
                if (before.length != end % CHUNK_BYTES) {
                    return false;
                }
                byte[] after = Arrays.copyOf(before, Math.min(CHUNK_BYTES, before.length + bytes.remaining()));
                bytes.get(after, before.length, after.length - before.length);
                if (!write(key, number, before, after)) {
                    return false;
                }
                end += after.length - before.length;
            }
            return true;
        });
    }

    private boolean write(String key, int number, byte[] before, byte[] after) {
        if (before.length > 0) {
            return chunks.updateOne(
                                    Filters.and(at(key, number), Filters.eq("data", new Binary(before))),
                                    Updates.set("data", new Binary(after)))
                            .getMatchedCount()
                    == 1;
        }
        try {
            chunks.insertOne(new Document("files_id", key).append("n", number).append("data", new Binary(after)));
            return true;
        } catch (MongoException failure) {
            if (MongoFailures.isDuplicate(failure)) {
                return false;
            }
            throw failure;
        }
    }

    /** The chunks are already durable. This writes the GridFS file document for them. */
    @Override
    public void flush(String key) {
        long size = size(key);
        if (size > 0) {
            Document file = new Document("length", size)
                    .append("chunkSize", CHUNK_BYTES)
                    .append("uploadDate", Instant.now())
                    .append("filename", key);
            guarded(() -> files.replaceOne(Filters.eq("_id", key), file, new ReplaceOptions().upsert(true)));
        }
    }

    @Override
    public long size(String key) {
        return guarded(() -> Optional.ofNullable(chunks.find(Filters.eq("files_id", key))
                        .sort(new Document("n", -1))
                        .first())
                .map(last -> (long) last.getInteger("n") * CHUNK_BYTES
                        + last.get("data", Binary.class).length())
                .orElse(0L));
    }

    @Override
    public Optional<InputStream> read(String key, long offset) {
        long size = size(key);
        byte[] first = guarded(() -> chunk(key, (int) (offset / CHUNK_BYTES)));
        return (size == 0 || (offset < size && first.length <= offset % CHUNK_BYTES))
                ? Optional.empty()
                : Optional.of(new BulkInputStream() {
                    private long position = offset;
                    private ByteBuffer held =
                            ByteBuffer.wrap(first).position((int) Math.min(first.length, offset % CHUNK_BYTES));

                    @Override
                    public int read(byte[] into, int from, int most) throws IOException {
                        if (position >= size) {
                            return -1;
                        }
                        if (!held.hasRemaining()) {
                            byte[] chunk = guarded(() -> chunk(key, (int) (position / CHUNK_BYTES)));
                            if (chunk.length <= position % CHUNK_BYTES) {
                                throw new IOException("the blob was deleted while it was being read");
                            }
                            held = ByteBuffer.wrap(chunk).position((int) (position % CHUNK_BYTES));
                        }
                        int count = Math.min(most, held.remaining());
                        held.get(into, from, count);
                        position += count;
                        return count;
                    }
                });
    }

    private byte[] chunk(String key, int number) {
        return Optional.ofNullable(chunks.find(at(key, number)).first())
                .map(found -> found.get("data", Binary.class).getData())
                .orElse(new byte[0]);
    }

    private static Bson at(String key, int number) {
        return Filters.and(Filters.eq("files_id", key), Filters.eq("n", number));
    }

    @Override
    public void delete(String key) {
        guarded(() -> List.of(files.deleteOne(Filters.eq("_id", key)), chunks.deleteMany(Filters.eq("files_id", key))));
    }

    @Override
    public void close() {
        client.close();
    }

    private static <T> T guarded(Supplier<T> work) {
        try {
            return work.get();
        } catch (MongoException failure) {
            throw new LaminaException(Failure.UNAVAILABLE, "The blob store is not available", failure);
        }
    }
}
