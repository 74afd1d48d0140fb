package dev.lamina.internal.backup;

import static java.util.Objects.requireNonNull;

import dev.lamina.call.Archive;
import dev.lamina.error.StartException;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.serial.SerialCounters;
import dev.lamina.internal.store.OpenStores;
import dev.lamina.internal.store.SoftDeleteDetector;
import dev.lamina.internal.transfer.Progress;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.StoredForm;
import dev.lamina.storage.Context;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Loads an archive into empty stores, and verifies what they then hold. */
public final class Restore {
    private Restore() {}

    /** @throws StartException before anything is written, if the archive is damaged or a store has items */
    public static void run(ResourceGraph graph, OpenStores stores, Archive archive, Consumer<String> say) {
        List<ArchiveCheck.Contents> contents = ArchiveCheck.of(archive);
        BackupTables layout = new BackupTables(graph, stores);
        Map<String, StoredTable> places = new LinkedHashMap<>();
        contents.forEach(each -> places.put(each.table().path(), layout.placeOf(each.table())));
        Stream.concat(layout.all().stream(), places.values().stream())
                .filter(StoredTable::hasItems)
                .findFirst()
                .ifPresent(table -> {
                    throw new StartException(table.storage().describe() + " is not empty: it has items of "
                            + table.layout().name() + ". Nothing was restored");
                });

        Map<String, Storer> tables = new HashMap<>();
        contents.forEach(each -> tables.put(
                each.table().path(),
                prepare(requireNonNull(places.get(each.table().path())), each)));
        List<Storage> storages =
                places.values().stream().map(StoredTable::storage).distinct().toList();
        Progress progress = new Progress(say, "Restored");
        StoredTable.context()
                .atomically(
                        storages.stream().filter(Storage::hasLongTransactions).toList(), inside -> {
                            ArchiveLoader loader = new ArchiveLoader(inside, tables, stores, progress);
                            archive.read(json -> loader.take(ArchiveRecord.of(json)));
                            contents.forEach(each -> verify(
                                    inside,
                                    requireNonNull(tables.get(each.table().path())),
                                    each.end()));
                            return inside;
                        });
        say.accept("Restored and verified "
                + Progress.count(
                        contents.stream().mapToLong(each -> each.end().items()).sum(), "item")
                + storages.stream()
                        .map(Storage::describe)
                        .collect(Collectors.joining(" and ", storages.isEmpty() ? "" : " in ", ".")));
        // Building an index once is faster than keeping it up to date.
        try {
            places.values().forEach(table -> table.storage().open(table.layout()));
        } catch (StartException stricter) {
            throw new StartException(
                    "the items are restored, but do not fit the definition yet: " + stricter.getMessage()
                            + ". A migration lists them",
                    stricter);
        }
    }

    /** What keeps fields and deleted items hidden is recorded before any item is there. */
    private static Storer prepare(StoredTable place, ArchiveCheck.Contents contents) {
        Storer table = place.open();
        String path = contents.table().path();
        if (Stream.of(path.split("\\.", -1)).noneMatch(name -> name.startsWith("_"))) {
            StoredTable.maintenanceOf(place.storage())
                    .updateForm(path, ignored -> contents.table().form().orElseGet(StoredForm.NONE::toJson));
        }
        SerialCounters.carry(contents.table().lastId(), place.storage(), place.layout());
        SoftDeleteDetector.flagIfAnyDeleted(contents.deleted(), place.storage(), place.layout());
        return table;
    }

    private static void verify(Context context, Storer table, ArchiveRecord.TableEnd expected) {
        ItemChecksum checksum = new ItemChecksum();
        table.find(context, Query.where(Filter.all()), checksum::add);
        if (!checksum.result().equals(expected)) {
            throw new StartException("the restored items of " + table.layout().name()
                    + " differ from the archive; stop all servers of the target, empty it, and restore again");
        }
    }
}
