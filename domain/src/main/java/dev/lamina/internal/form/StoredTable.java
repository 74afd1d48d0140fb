package dev.lamina.internal.form;

import dev.lamina.error.StartException;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Maintenance;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Gives access to a table or collection as it is stored, beneath all middleware and without adding an index. */
public record StoredTable(Storage storage, Layout layout) {
    /** Returns a layout for items of any form. */
    public static Layout untyped(String path, Kind id, Optional<String> collection) {
        Shape shape = Shape.builder()
                .kinds(Set.of(Kind.OBJECT))
                .field("id", Shape.builder().kinds(Set.of(id)).build())
                .values(Shape.ANY)
                .root()
                .build();
        return new Layout(path, shape, List.of(), collection);
    }

    /** Returns the table that Lamina keeps under a path that no resource has, if there is one. */
    public static Optional<StoredTable> undeclared(Storage storage, String path) {
        Maintenance maintenance = maintenanceOf(storage);
        Layout probe = untyped(path, Kind.STRING, Optional.empty());
        Set<Kind> kinds = maintenance.idKinds(probe);
        return kinds.stream().findFirst().map(kind -> new StoredTable(storage, untyped(path, kind, Optional.empty())));
    }

    /** @throws StartException if the storage has none */
    public static Maintenance maintenanceOf(Storage storage) {
        return storage.maintenance()
                .orElseThrow(() -> new StartException(storage.describe() + " supports no migration and no backup"));
    }

    /** Returns a context for work that may take any time, on values of the types that the store has. */
    public static Context context() {
        return Context.of(Caller.SYSTEM, Mode.LIST, Deadline.none()).usingStoredTypes();
    }

    public boolean hasItems() {
        return maintenanceOf(storage).hasItems(layout);
    }

    public boolean exists() {
        return !maintenanceOf(storage).idKinds(layout).isEmpty();
    }

    /** Tells whether all stored ids have the layout's kind. */
    public boolean idsFit() {
        return Set.of(layout.idKind()).containsAll(maintenanceOf(storage).idKinds(layout));
    }

    /** Creates the table if it is missing. */
    public Storer open() {
        return storage.open(layout.indexes(List.of()));
    }
}
