package dev.lamina.internal.backup;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.StartException;
import dev.lamina.internal.store.OpenStores;
import dev.lamina.internal.transfer.Progress;
import dev.lamina.shape.Forms;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.ValueSizes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the items and blobs of a checked archive to their stores. */
final class ArchiveLoader {
    private static final int ITEMS_PER_INSERT = 1_000;
    private static final long WEIGHT_PER_INSERT = 2 << 20;

    private final Context context;
    private final Map<String, Storer> tables;
    private final OpenStores stores;
    private final Progress progress;
    private final List<Item> pending = new ArrayList<>();
    private long weight;
    private String path = "";

    /** Is null unless the next bytes are to be written. */
    private ArchiveRecord.@Nullable Blob blob;

    private long blobOffset;

    ArchiveLoader(Context context, Map<String, Storer> tables, OpenStores stores, Progress progress) {
        this.context = context.ignoringInserted();
        this.tables = tables;
        this.stores = stores;
        this.progress = progress;
    }

    void take(ArchiveRecord record) {
        switch (record) {
            case ArchiveRecord.Table table -> path = table.path();
            case ArchiveRecord.Stored(Item item) -> add(item);
            case ArchiveRecord.Blob next -> begin(next);
            case ArchiveRecord.Bytes part -> append(part.bytes());
            case ArchiveRecord.TableEnd ignored -> insert();
            case ArchiveRecord.Start ignored -> {}
            case ArchiveRecord.End ignored -> {}
        }
    }

    private Storer table() {
        return requireNonNull(tables.get(path));
    }

    private void add(Item item) {
        pending.add(item.with(
                Forms.stored(table().layout().shape(), item.document()).asObject()));
        weight += ValueSizes.weight(item.document());
        if (pending.size() == ITEMS_PER_INSERT || weight > WEIGHT_PER_INSERT) {
            insert();
        }
    }

    private void insert() {
        table().insert(context, List.copyOf(pending));
        progress.add(pending.size());
        pending.clear();
        weight = 0;
    }

    /** Keys are random, so bytes that the store has under this one are this blob, or a damaged copy of it. */
    private void begin(ArchiveRecord.Blob next) {
        BlobStore store = stores.blobsOf(path);
        blob = next.size() > 0 && BlobBytes.areStored(store, next) ? null : next;
        blobOffset = 0;
        if (blob != null) {
            store.delete(next.key());
        }
        if (next.size() == 0) {
            append(ByteBuffer.allocate(0));
        }
    }

    private void append(ByteBuffer bytes) {
        if (blob == null) {
            return;
        }
        BlobStore store = stores.blobsOf(path);
        int length = bytes.remaining();
        boolean isWritten = store.append(blob.key(), blobOffset, bytes);
        blobOffset += length;
        if (blobOffset == blob.size()) {
            store.flush(blob.key());
            isWritten &= BlobBytes.areStored(store, blob);
        }
        if (!isWritten) {
            throw new StartException("a blob of " + path + " in " + store.describe() + " differs from the archive");
        }
    }
}
