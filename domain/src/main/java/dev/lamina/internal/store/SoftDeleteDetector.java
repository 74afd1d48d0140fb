package dev.lamina.internal.store;

import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.StringValue;
import java.util.List;
import java.util.Set;

/**
 * Finds out at the start whether a resource may hold softly deleted items. Those stay hidden even if the definition no
 * longer has soft delete. The result is kept as a flag in the store, so a resource that never had soft delete needs no
 * filter and no scan.
 */
public final class SoftDeleteDetector {
    /** The names of the flags are part of the stored layout. */
    private static final String POSSIBLE = "soft-delete";

    /** Earlier releases set no flag, so their data is searched once. */
    private static final String SEARCHED = "searched-for-deleted";

    /**
     * This flag tests whether the store can record flags. If it cannot, it could not record the result of a search
     * either.
     */
    private static final String OPENED = "opened";

    private SoftDeleteDetector() {}

    static boolean canHaveSoftDelete(ResourceNode node) {
        return !node.isSystemResource() && node.layout().table().isEmpty();
    }

    static boolean mayExist(ResourceNode node, Storage storage, Storer opened) {
        if (!canHaveSoftDelete(node)) {
            return false;
        }
        Set<String> flags = storage.flags(node.layout());
        if (flags.contains(POSSIBLE)) {
            return true;
        }
        boolean hasSoftDelete = node.definition().hasSoftDelete();
        if (!hasSoftDelete && flags.contains(SEARCHED)) {
            return false;
        }
        // A filter in each query is better than a search at each start.
        boolean possible = hasSoftDelete || !storage.addFlag(node.layout(), OPENED) || search(storage, opened);
        storage.addFlag(node.layout(), possible ? POSSIBLE : SEARCHED);
        return possible;
    }

    /**
     * Sets the flag if any item is softly deleted. Call this before copying items into a store, because a copy bypasses
     * middleware.
     */
    public static void flagIfAnyDeleted(List<Item> items, Storage storage, Layout layout) {
        if (items.stream().anyMatch(item -> item.document().find(SoftDelete.MARK) instanceof StringValue)) {
            storage.addFlag(layout, POSSIBLE);
        }
    }

    private static boolean search(Storage storage, Storer opened) {
        try {
            return opened.count(Context.of(Caller.SYSTEM, Mode.LIST, Deadline.none()), SoftDelete.MARKED) > 0;
        } catch (LaminaException failure) {
            throw new StartException(
                    "cannot read " + opened.layout().name() + " in " + storage.describe() + ": " + failure.getMessage(),
                    failure);
        }
    }
}
