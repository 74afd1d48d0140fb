package dev.lamina.internal.backup;

import dev.lamina.call.Archive;
import dev.lamina.storage.Item;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import java.security.MessageDigest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a whole archive to find out whether it is complete, and which tables it has. */
final class ArchiveCheck {
    /** @param deleted one of the table's softly deleted items, if it has any */
    record Contents(ArchiveRecord.Table table, ArchiveRecord.TableEnd end, List<Item> deleted) {}

    private final Map<String, Contents> tables = new LinkedHashMap<>();
    private final MessageDigest blobDigest = Texts.sha256();
    private boolean hasStarted;
    private boolean hasEnded;
    private ArchiveRecord.@Nullable Table table;
    private ArchiveRecord.@Nullable Blob blob;
    private ItemChecksum checksum = new ItemChecksum();
    private List<Item> deleted = List.of();

    private ArchiveCheck() {}

    /** @throws dev.lamina.error.StartException unless the archive is whole */
    static List<Contents> of(Archive archive) {
        ArchiveCheck check = new ArchiveCheck();
        archive.read(json -> check.take(ArchiveRecord.of(json)));
        require(check.hasEnded, "it is cut short");
        return List.copyOf(check.tables.values());
    }

    private void take(ArchiveRecord record) {
        require(!hasEnded && hasStarted != record instanceof ArchiveRecord.Start, "its records are out of order");
        if (blob != null && !(record instanceof ArchiveRecord.Bytes)) {
            require(BlobBytes.matches(blobDigest, blob), "a blob differs from its checksum");
            blob = null;
        }
        switch (record) {
            case ArchiveRecord.Start ignored -> hasStarted = true;
            case ArchiveRecord.Table next -> {
                require(table == null && !tables.containsKey(next.path()), "its tables are out of order");
                table = next;
                checksum = new ItemChecksum();
                deleted = List.of();
            }
            case ArchiveRecord.Stored(Item item) -> {
                require(
                        item.document().has("id")
                                && item.id().kind() == currentTable().ids(),
                        "an item has no id");
                checksum.add(item);
                deleted = item.document().find(Item.DELETED) instanceof StringValue ? List.of(item) : deleted;
            }
            case ArchiveRecord.Blob next -> blob = next;
            case ArchiveRecord.Bytes part -> {
                require(blob != null, "it has bytes of no blob");
                blobDigest.update(part.bytes());
            }
            case ArchiveRecord.TableEnd end -> {
                require(
                        end.equals(checksum.result()),
                        "the items of " + currentTable().path() + " differ from their checksum");
                tables.put(currentTable().path(), new Contents(currentTable(), end, deleted));
                table = null;
            }
            case ArchiveRecord.End ignored -> hasEnded = table == null;
        }
    }

    private ArchiveRecord.Table currentTable() {
        if (table == null) {
            throw ArchiveRecord.damaged("it has items of no table");
        }
        return table;
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw ArchiveRecord.damaged(otherwise);
        }
    }
}
