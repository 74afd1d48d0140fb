package dev.lamina.internal.write;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ReferenceLink;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Deletes items and applies the {@code onDelete} rule of each reference to them. It first finds everything that must be
 * deleted and everything that forbids the delete. It then deletes referrers before their targets, so that even without
 * a transaction no reference points to a missing item.
 */
public final class CascadingDelete {

    /**
     * Holds the items of one resource that the delete reaches in one step.
     *
     * @param asked whether the caller named these items, as opposed to their being referrers
     * @param isPermanent whether they cannot be restored. The referrers of restorable items are left unchanged, so that
     *     nothing is lost
     */
    private record Level(ResourceNode node, List<Value> ids, boolean asked, boolean isPermanent) {}

    private final Call call;
    private final Storer roots;
    private final Filter rootFilter;
    private final boolean isPermanent;
    private final List<Level> levels = new ArrayList<>();
    private final Map<ResourceNode, Set<Value>> toDelete = new HashMap<>();
    private final CascadeRights rights;

    private CascadingDelete(Call call, List<Value> ids, Storer roots, Filter rootFilter, boolean isPermanent) {
        this.call = call;
        this.roots = roots;
        this.rootFilter = rootFilter;
        this.isPermanent = isPermanent;
        this.rights = new CascadeRights(call, ids, toDelete);
        markForDeletion(call.node(), ids, true);
    }

    /** Returns the resources that a delete from this resource may read or write. */
    public static Set<ResourceNode> reach(ResourceNode node) {
        Set<ResourceNode> reach = new LinkedHashSet<>(List.of(node));
        Deque<ResourceNode> open = new ArrayDeque<>(reach);
        while (!open.isEmpty()) {
            open.remove().incoming().stream()
                    .map(ReferenceLink::source)
                    .filter(reach::add)
                    .forEach(open::add);
        }
        return reach;
    }

    /**
     * @param claim runs after all checks have passed, before the first write
     * @return how many ids were given
     */
    public static long delete(Call call, List<Value> ids, Runnable claim) {
        new CascadingDelete(
                        call,
                        ids,
                        call.authorized().storer(),
                        Filter.all(),
                        !call.node().definition().hasSoftDelete())
                .run(claim);
        return ids.size();
    }

    /** Permanently deletes a softly deleted item on behalf of a caller, so that middleware sees it. */
    public static void purge(Call call, Value id) {
        new CascadingDelete(call, List.of(id), call.authorized().storer(), SoftDelete.DELETED, true).run(() -> {});
    }

    /** Permanently deletes those items that still match the filter, even if middleware hides them. */
    static long purge(Call call, List<Value> ids, Filter still) {
        new CascadingDelete(call, ids, call.stores().store(call.node()).withHidden(), still, true).run(() -> {});
        return ids.size();
    }

    private void run(Runnable claim) {
        collectDependents(0);
        forEachLink(OnDelete.RESTRICT, this::restrict);
        requireAncestors(0);
        forEachLink(
                OnDelete.UNSET,
                (link, all) -> rights.split(link, all, (acting, targets) -> {
                    List<Item> referrers = new ArrayList<>();
                    forEachSurvivor(link, targets, Query.Hold.EXCLUSIVE, referrers::add);
                    rights.requireUnset(acting, link, targets, referrers);
                }));

        claim.run();
        remove(0);
        if (!call.stores().haveTransactions(reach(call.node()))) {
            // Nothing was locked, so new referrers may have been written meanwhile. A referrer written after this point
            // finds its target missing.
            int removed = levels.size();
            collectDependents(removed);
            requireAncestors(removed);
            remove(removed);
        }
    }

    /** Finds all referrers to delete, and then checks that the caller may delete those of the levels from an index on. */
    private void collectDependents(int firstLevel) {
        forEachLink(
                OnDelete.CASCADE,
                (link, targets) ->
                        markForDeletion(link.source(), survivors(link, targets, Query.Hold.EXCLUSIVE), false));
        levels.stream().filter(Level::isPermanent).forEach(level -> rights.grantBeneath(level.node(), level.ids()));
        referrersFrom(firstLevel)
                .forEach(level ->
                        rights.requireRules(level.node(), Mode.DELETE, rights.ofCaller(level.node(), level.ids())));
    }

    /** This runs once all items to delete are known, because an ancestor that is deleted too need not be readable. */
    private void requireAncestors(int firstLevel) {
        referrersFrom(firstLevel)
                .forEach(level ->
                        rights.requireAncestors(level.node(), Mode.DELETE, rights.ofCaller(level.node(), level.ids())));
    }

    private Stream<Level> referrersFrom(int firstLevel) {
        return levels.subList(firstLevel, levels.size()).stream().filter(level -> !level.asked());
    }

    /** Deletes the items of the levels from the given index on. */
    private void remove(int first) {
        forEachLink(
                OnDelete.UNSET,
                (link, all) -> rights.split(link, all, (acting, targets) -> unset(acting, link, targets)));
        for (int i = levels.size() - 1; i >= first; i--) {
            Level level = levels.get(i);
            if (level.asked()) {
                roots.delete(
                        call.context(),
                        Query.where(Filter.in(FieldPath.ID, level.ids()).and(rootFilter)));
            } else {
                rights.split(level.node(), level.ids(), (acting, ids) -> {
                    Call referrers = acting.onResource(level.node())
                            .withContext(acting.context().related(Mode.DELETE))
                            .authorized();
                    referrers.storer().delete(referrers.context(), Query.where(Filter.in(FieldPath.ID, ids)));
                });
            }
        }

        for (Level level : levels.subList(first, levels.size())) {
            for (ReferenceLink link : level.node().incoming()) {
                if (level.isPermanent()
                        && call.stores().store(link.source()).hidesDeleted()
                        && link.reference().onDelete() != OnDelete.IGNORE) {
                    releaseReferences(link, new LinkedHashSet<>(level.ids()));
                }
            }
        }
    }

    /** A softly deleted referrer must not be restored pointing to a new item that has taken its target's id. */
    private void releaseReferences(ReferenceLink link, Set<Value> targets) {
        Storer referrers = call.stores().store(link.source()).base();
        Query deleted =
                Query.where(link.candidates(targets).and(SoftDelete.DELETED)).hold(Query.Hold.EXCLUSIVE);
        for (Item item : referrers.list(call.context(), deleted)) {
            if (link.refersTo(item.document(), targets)) {
                ObjectValue severed = link.reference().onDelete() == OnDelete.UNSET
                        ? link.unset(item.document(), targets)
                        : item.document().with(SoftDelete.ORPHANED, true);
                referrers.replace(call.context(), item.with(severed), item.unchanged());
            }
        }
    }

    private void markForDeletion(ResourceNode node, List<Value> ids, boolean asked) {
        toDelete.computeIfAbsent(node, key -> new HashSet<>()).addAll(ids);
        for (List<Value> some : Lists.partition(ids, Call.IDS_PER_QUERY)) {
            levels.add(new Level(
                    node, some, asked, asked ? isPermanent : !node.definition().hasSoftDelete()));
        }
    }

    /** Also visits the levels that the action adds. */
    private void forEachLink(OnDelete kind, BiConsumer<ReferenceLink, Set<Value>> action) {
        for (int i = 0; i < levels.size(); i++) {
            for (ReferenceLink link : levels.get(i).node().incoming()) {
                if (link.reference().onDelete() == kind
                        && (kind == OnDelete.RESTRICT || levels.get(i).isPermanent())) {
                    action.accept(link, new LinkedHashSet<>(levels.get(i).ids()));
                }
            }
        }
    }

    /** Returns the ids of the items that refer to the targets and are not yet marked for deletion. */
    private List<Value> survivors(ReferenceLink link, Set<Value> targets, Query.Hold hold) {
        List<Value> ids = new ArrayList<>();
        forEachSurvivor(link, targets, hold, item -> ids.add(item.id()));
        return ids;
    }

    private void forEachSurvivor(ReferenceLink link, Set<Value> targets, Query.Hold hold, Consumer<Item> action) {
        Set<Value> going = toDelete.getOrDefault(link.source(), Set.of());
        call.stores()
                .store(link.source())
                .live()
                .find(call.context(), Query.where(link.candidates(targets)).hold(hold), item -> {
                    if (!going.contains(item.id()) && link.refersTo(item.document(), targets)) {
                        action.accept(item);
                    }
                });
    }

    private void restrict(ReferenceLink link, Set<Value> targets) {
        forEachSurvivor(link, targets, Query.Hold.NONE, item -> {
            throw new LaminaException(
                    Failure.REFERENCED,
                    "An item of " + link.reference().resource() + " is still referred to by " + link.source()
                            + "; delete or change the referring items first");
        });
    }

    private void unset(Call acting, ReferenceLink link, Set<Value> targets) {
        ResourceNode source = link.source();
        Call referrer = acting.onResource(source)
                .withContext(acting.context().related(Mode.UPDATE))
                .authorized();
        for (Value id : survivors(link, targets, Query.Hold.EXCLUSIVE)) {
            OptimisticRetry.run(referrer, id, (attempt, present) -> {
                if (present.isEmpty()) {
                    return Optional.of(id);
                }
                ObjectValue changed = source.validator()
                        .touch(
                                link.unset(present.get().document(), targets),
                                call.clock().instant());
                return attempt.storer()
                        .replace(
                                attempt.context(),
                                present.get().with(changed),
                                present.get().unchanged())
                        .map(Item::id);
            });
        }
    }
}
