package dev.lamina.app.serve;

import dev.lamina.error.StartException;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Checks a resource's new layout against the table that a memory storage already has for it. That storage keeps each
 * index as it was first built, and unlike a database it does not notice when the definition no longer fits.
 */
final class MemoryLayouts {
    private static final System.Logger LOG = System.getLogger(MemoryLayouts.class.getName());
    private static final String REMEDY = "; restart the server, which empties the memory store";

    /** @param indexes tells for each index whether it was built for single values of one type */
    private record Table(Kind idKind, Map<Index, Boolean> indexes) {}

    private final Map<String, Table> tables = new HashMap<>();

    /** @throws StartException when the existing table would give wrong answers for this layout */
    synchronized Storer open(Storage storage, Layout layout) {
        Table table = tables.computeIfAbsent(layout.name(), name -> new Table(layout.idKind(), new LinkedHashMap<>()));
        if (table.idKind() != layout.idKind()) {
            throw new StartException("the ids of " + layout.name() + " cannot change their type in memory" + REMEDY);
        }
        for (Index index : layout.indexes()) {
            if (table.indexes().getOrDefault(index, false) && !layout.isScalar(index)) {
                throw new StartException("the index on " + index.fields() + " of " + layout.name()
                        + " was built for single values of one type" + REMEDY);
            }
        }
        Storer storer = storage.open(layout);
        layout.indexes().forEach(index -> table.indexes().putIfAbsent(index, layout.isScalar(index)));
        for (Index index : table.indexes().keySet()) {
            if (index.unique() && !layout.indexes().contains(index)) {
                LOG.log(
                        System.Logger.Level.WARNING,
                        "{0} keeps a unique index on {1} that the definition no longer asks for. In memory, only a restart removes it.",
                        layout.name(),
                        index.fields());
            }
        }
        return storer;
    }
}
