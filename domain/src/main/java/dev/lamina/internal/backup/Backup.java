package dev.lamina.internal.backup;

import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.BlobField;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.middleware.OrphanBlobs;
import dev.lamina.internal.serial.SerialCounters;
import dev.lamina.internal.store.OpenStores;
import dev.lamina.internal.transfer.Progress;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.BlobStore;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Writes all stored items and their blobs to an archive, from one snapshot of each store, while servers may be writing. */
public final class Backup {
    private static final int BYTES_PER_RECORD = 192 * 1024;

    private final ResourceGraph graph;
    private final OpenStores stores;
    private final Consumer<ObjectValue> out;
    private final Consumer<String> say;
    private final List<String> damagedBlobs = new ArrayList<>();
    private long items;
    private long blobs;

    public Backup(ResourceGraph graph, OpenStores stores, Consumer<ObjectValue> out, Consumer<String> say) {
        this.graph = graph;
        this.stores = stores;
        this.out = out;
        this.say = say;
    }

    /** @return a line for each item whose blob is missing or damaged in the blob store. The archive is complete otherwise */
    public List<String> run(ObjectValue files, Clock clock) {
        graph.nodes().values().stream()
                .filter(node -> node.layout().table().isPresent())
                .forEach(node -> say.accept(
                        node + ": not in the backup, since it is an existing table; use the database's own backup."));
        Map<Storage, List<StoredTable>> byStorage = new BackupTables(graph, stores)
                .all().stream()
                        .collect(Collectors.groupingBy(StoredTable::storage, LinkedHashMap::new, Collectors.toList()));
        write(new ArchiveRecord.Start(files));
        List<Runnable> releases = new ArrayList<>();
        try {
            graph.nodes().values().stream()
                    .filter(node -> node.path().endsWith("." + SystemResources.UPLOADS))
                    .forEach(uploads -> releases.add(holdBlobs(uploads, clock)));
            byStorage.forEach(this::writeStorage);
        } finally {
            releases.forEach(Runnable::run);
        }
        write(new ArchiveRecord.End());
        say.accept("Backed up " + Progress.count(items, "item")
                + (blobs == 0 ? "" : " and " + Progress.count(blobs, "blob"))
                + byStorage.keySet().stream()
                        .map(Storage::describe)
                        .collect(Collectors.joining(" and ", byStorage.isEmpty() ? "" : " from ", ".")));
        return damagedBlobs;
    }

    private Runnable holdBlobs(ResourceNode uploads, Clock clock) {
        try {
            return OrphanBlobs.hold(new StoredTable(stores.storageOf(uploads), uploads.layout()).open(), clock);
        } catch (LaminaException readOnly) {
            say.accept(SystemResources.ownerOf(uploads)
                    + ": this user cannot keep blobs from being deleted during the backup.");
            return () -> {};
        }
    }

    private void writeStorage(Storage storage, List<StoredTable> tables) {
        Maintenance maintenance = StoredTable.maintenanceOf(storage);
        if (!maintenance.hasSnapshots()) {
            say.accept(storage.describe()
                    + " has no snapshots, so the backup may have only a part of what is written meanwhile.");
        }
        List<Storer> opened = tables.stream().map(StoredTable::open).toList();
        Map<String, ObjectValue> forms = maintenance.forms();
        // An id that is given after this is either among the items, or came and went during the backup.
        Map<Storer, ArchiveRecord.Table> headers = new LinkedHashMap<>();
        opened.forEach(table -> headers.put(table, header(storage, table.layout(), forms)));
        maintenance.snapshot(StoredTable.context(), inside -> {
            headers.forEach((table, header) -> writeTable(inside, table, header));
            return inside;
        });
    }

    private ArchiveRecord.Table header(Storage storage, Layout layout, Map<String, ObjectValue> forms) {
        ResourceNode node = graph.nodes().get(layout.name());
        return new ArchiveRecord.Table(
                layout.name(),
                layout.idKind(),
                Optional.ofNullable(forms.get(layout.name())),
                node == null ? SerialCounters.last(layout, storage) : SerialCounters.last(node, storage));
    }

    private void writeTable(Context context, Storer table, ArchiveRecord.Table header) {
        String path = header.path();
        write(header);
        ItemChecksum checksum = new ItemChecksum();
        Progress progress = new Progress(say, path + ": backed up");
        table.find(context, Query.where(Filter.all()), item -> {
            if (item.id().kind() != table.layout().idKind()) {
                throw new StartException("cannot back up " + path
                        + ": some of its ids are strings and others are numbers, such as " + item.id());
            }
            write(new ArchiveRecord.Stored(item));
            checksum.add(item);
            BlobField.key(item).ifPresent(key -> writeBlob(path, item, key));
            progress.add(1);
        });
        write(checksum.result());
        items += progress.done();
        if (progress.done() > 0) {
            say.accept(path + ": " + Progress.count(progress.done(), "item") + ".");
        }
    }

    /** The blob is read once to check it, so that the archive never holds a part of one. */
    private void writeBlob(String path, Item item, String key) {
        ObjectValue field = item.document().get(BlobField.NAME).asObject();
        ArchiveRecord.Blob blob = new ArchiveRecord.Blob(
                key, field.get("size").asLong(), field.get("sha256").asString());
        BlobStore store = stores.blobsOf(path);
        if (!BlobBytes.areStored(store, blob)) {
            damagedBlobs.add(path + " " + item.id());
            return;
        }
        write(blob);
        long size = BlobBytes.read(store, key, BYTES_PER_RECORD, bytes -> write(new ArchiveRecord.Bytes(bytes)));
        if (size != blob.size()) {
            throw new StartException(
                    "the blob of " + path + " " + item.id() + " was deleted while it was read; back up again");
        }
        blobs++;
    }

    private void write(ArchiveRecord record) {
        out.accept(record.toJson());
    }
}
