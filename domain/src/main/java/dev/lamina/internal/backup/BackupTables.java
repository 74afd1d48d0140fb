package dev.lamina.internal.backup;

import dev.lamina.error.StartException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.form.StoredTable;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.store.OpenStores;
import dev.lamina.storage.Storage;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Finds the tables that belong to a definition's stores, including those that an earlier definition has left. */
record BackupTables(ResourceGraph graph, OpenStores stores) {
    private static final String RESOURCE_PATH = "[A-Za-z0-9][\\w-]*(\\.[A-Za-z0-9][\\w-]*)*";
    /** Returns the tables of the declared resources. Unfinished uploads are left out, and so are tables of other programs. */
    Map<String, StoredTable> declared() {
        Map<String, StoredTable> tables = new LinkedHashMap<>();
        for (ResourceNode node : graph.nodes().values()) {
            if (node.layout().table().isEmpty() && !node.path().endsWith("." + SystemResources.UPLOADS)) {
                tables.put(node.path(), new StoredTable(stores.storageOf(node), node.layout()));
            }
        }
        return tables;
    }

    /** Returns all tables that may hold items. */
    Collection<StoredTable> all() {
        Map<String, StoredTable> tables = declared();
        tables.computeIfPresent(SystemResources.ANSWERS, (path, table) -> table.exists() ? table : null);
        tables.replaceAll((path, table) -> table.idsFit()
                ? table
                : StoredTable.undeclared(table.storage(), path).orElse(table));
        for (Storage storage : storages()) {
            Set<String> paths =
                    new TreeSet<>(StoredTable.maintenanceOf(storage).forms().keySet());
            // The first release recorded its tables, but no forms.
            StoredTable.maintenanceOf(storage).tables().stream()
                    .filter(name -> name.matches(RESOURCE_PATH))
                    .forEach(paths::add);
            graph.nodes().values().stream()
                    .filter(node ->
                            !node.isSystemResource() && stores.storageOf(node).equals(storage))
                    .forEach(node -> paths.addAll(Lists.plus(node.formerPaths(), node.path())));
            paths.stream()
                    .flatMap(path -> Stream.of(path, path + "." + SystemResources.HISTORY))
                    .filter(path -> !graph.nodes().containsKey(path)
                            && tables.values().stream().noneMatch(table -> isNamed(table, path)))
                    .forEach(path ->
                            StoredTable.undeclared(storage, path).ifPresent(table -> tables.putIfAbsent(path, table)));
        }
        return tables.values();
    }

    /** A resource may name the MongoDB collection that it had under a former name. */
    private static boolean isNamed(StoredTable table, String path) {
        return StoredTable.maintenanceOf(table.storage())
                .tableOf(table.layout())
                .equals(path);
    }

    List<Storage> storages() {
        return graph.nodes().values().stream().map(stores::storageOf).distinct().toList();
    }

    /** Returns where the table of an archive belongs. One that is not declared goes to the store of its successor, or else to the main store. */
    StoredTable placeOf(ArchiveRecord.Table table) {
        StoredTable declared = declared().get(table.path());
        if (declared != null && declared.layout().idKind() == table.ids()) {
            return declared;
        }
        String owner = table.path().replaceFirst("\\." + SystemResources.HISTORY + "$", "");
        ResourceNode home = graph.nodes().values().stream()
                .filter(node -> node.path().equals(owner) || node.formerPaths().contains(owner))
                .findFirst()
                .orElseGet(() -> graph.node(SystemResources.ANSWERS));
        if (declared != null
                || (home.path().equals(table.path()) && home.layout().table().isPresent())) {
            throw new StartException(
                    "the definition gives " + table.path()
                            + " another type of id or another kind of table than it has in the archive; restore with the archive's own definition. Nothing was restored");
        }
        return new StoredTable(
                stores.storageOf(home), StoredTable.untyped(table.path(), table.ids(), Optional.empty()));
    }
}
