package dev.lamina.internal.store;

import dev.lamina.internal.middleware.AccessControl;
import dev.lamina.internal.middleware.Expiry;
import dev.lamina.internal.middleware.OrphanBlobs;
import dev.lamina.internal.relation.JoinedStore;
import dev.lamina.model.Filter;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Gives access to one resource's storer at each tier of its {@link MiddlewareLayers}.
 *
 * @param base the storer without any middleware
 * @param withHidden the storer with bookkeeping only, which still finds deleted and expired items
 * @param live the storer that hides deleted and expired items, but applies nothing that depends on the caller
 * @param guarded the storer with all middleware
 * @param guards the middleware that depends on the caller, outermost first
 * @param hidesDeleted whether the store may hold softly deleted items, possibly from an earlier definition
 * @param beneathAccess the storer with all middleware but the access rules
 * @param undeleted a filter for the stored items that are not softly deleted
 */
public record ResourceStore(
        Storage storage,
        Storer base,
        Storer withHidden,
        Storer live,
        Storer guarded,
        List<Middleware> guards,
        Optional<AccessControl> access,
        Optional<Expiry> expiry,
        Optional<OrphanBlobs> orphanBlobs,
        boolean hidesDeleted,
        LooseTextComparison looseText,
        Storer beneathAccess,
        Filter undeleted)
        implements JoinedStore {
    @Override
    public Filter liveItems() {
        return expiry.map(rule -> rule.unexpired().and(undeleted)).orElse(undeleted);
    }

    @Override
    public Filter allowed(Caller caller, Mode mode) {
        return access.map(rules -> rules.allowed(caller, Set.of(mode))).orElse(Filter.all());
    }

    @Override
    public Set<String> looseFields() {
        return looseText.fields();
    }

    @Override
    public Filter widened(Filter filter) {
        return looseText.widen(filter);
    }

    @Override
    public boolean hasUnknownGuards() {
        return guards.stream().anyMatch(Middleware::hidesByUnknownRule);
    }

    /** Tells whether the application has added middleware, which must see each find. */
    public boolean hasUserMiddleware() {
        return guards.size() > (access.isPresent() ? 1 : 0);
    }

    /** Returns a filter for the items that the access rules let the caller read by id. */
    public Filter readableBy(Caller caller) {
        return allowed(caller, Mode.READ);
    }
}
