package dev.lamina.internal.relation;

import dev.lamina.model.Filter;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.util.Set;

/** Gives the evaluation of joins what it needs of one resource's store. */
public interface JoinedStore {
    Storage storage();

    /** Returns the storer that hides deleted and expired items, but applies nothing that depends on the caller. */
    Storer live();

    /** Returns the storer with all middleware. */
    Storer guarded();

    /** Returns a filter for the stored items that {@link #live} shows now. */
    Filter liveItems();

    /** Returns a filter for the items that the access rules let the caller see in a mode. */
    Filter allowed(Caller caller, Mode mode);

    /** Tells whether middleware other than the access rules may hide items. */
    boolean hasUnknownGuards();

    /** Returns a caller's filter as it must be compared in the store's columns. */
    Filter widened(Filter filter);

    /** Returns the fields whose columns treat different texts as equal. */
    Set<String> looseFields();
}
