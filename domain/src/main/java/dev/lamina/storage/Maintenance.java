package dev.lamina.storage;

import dev.lamina.Internal;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Provides what a migration and a backup need from a storage, beyond reading and writing items. */
@Internal
public interface Maintenance {
    /** Names an index that Lamina once created. */
    record StoredIndex(String name, boolean unique) {}

    /** Returns the recorded form of each resource, by its path. */
    Map<String, ObjectValue> forms();

    default Optional<ObjectValue> form(String resource) {
        return Optional.ofNullable(forms().get(resource));
    }

    /**
     * Changes the recorded form of a resource atomically. The function may run more than once, and must not call the store.
     *
     * @return false when it cannot be recorded, as for a user who may only read
     */
    boolean updateForm(String resource, Function<Optional<ObjectValue>, ObjectValue> change);

    /** Returns the name of the table or collection that holds a layout's items. */
    default String tableOf(Layout layout) {
        return layout.name();
    }

    /** Tells whether the table or collection belongs to another program, whose items a migration must leave alone. */
    default boolean isForeign(Layout layout) {
        return layout.table().isPresent();
    }

    /** Returns the kinds that the ids of a layout's stored items may have. It is empty if nothing is stored, and creates nothing. */
    Set<Kind> idKinds(Layout layout);

    /** Tells whether a layout's table has an item. Unlike opening it, this does not affect other users of the storage. */
    default boolean hasItems(Layout layout) {
        return !idKinds(layout).isEmpty();
    }

    /** Returns the names of the tables or collections that Lamina has created. Most are the paths of their resources. */
    Set<String> tables();

    /** Returns Lamina's indexes on a layout's table that the layout does not ask for. */
    List<StoredIndex> unusedIndexes(Layout layout);

    void dropIndex(Layout layout, StoredIndex index);

    default boolean hasSnapshots() {
        return true;
    }

    /** Runs work once, so that all reads with the context that it is given see one state. The work must not write. */
    <T> T snapshot(Context context, Function<Context, T> work);
}
