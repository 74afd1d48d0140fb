package dev.lamina.internal.usecase;
import dev.lamina.storage.Mode;
import dev.lamina.internal.middleware.Access;
import java.util.Optional;
import dev.lamina.storage.Middleware;
import dev.lamina.model.Filter;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Storer;
import java.util.List;
import java.util.Set;
import dev.lamina.internal.middleware.Expiry;

/**
 * Gives access to one resource's storer at each tier of its {@link Layers}.
 *
 * @param base the storer without any middleware
 * @param withHidden the storer with bookkeeping only, which still finds deleted and expired items
 * @param live the storer that hides deleted and expired items, but applies nothing that depends on the caller
 * @param guarded the storer with all middleware
 * @param guards the middleware that depends on the caller, outermost first
 * @param hidesDeleted whether the store may hold softly deleted items, possibly from an earlier definition
 */
record ResourceStore(
        Storage storage,
        Storer base,
        Storer withHidden,
        Storer live,
        Storer guarded,
        List<Middleware> guards,
        Optional<Access> access,
        Optional<Expiry> expiry,
        Optional<Litter> litter,
        boolean hidesDeleted,
        LooseText looseText) {
    /** Tells whether middleware other than the access rules may hide items. */
    boolean hasUnknownGuards() {
        return guards.stream().anyMatch(Middleware::mayHideItems);
    }

    /** Returns a filter for the items that the access rules let the caller read by id. */
    Filter readableBy(Caller caller) {
        return access.map(rules -> rules.allowed(caller, Set.of(Mode.READ))).orElse(Filter.all());
    }
}
