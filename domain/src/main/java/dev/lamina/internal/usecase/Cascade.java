package dev.lamina.internal.usecase;

import dev.lamina.call.Options;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.Link;
import dev.lamina.internal.graph.Node;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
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

/**
 * Deletes items that others may refer to. It first finds all that must go and all that stands in the way, and only then
 * writes, referrers before their targets, so that even without a transaction no reference is left dangling.
 */
final class Cascade {
    private static final int IDS_PER_QUERY = 5_000;

    private record Wave(Node node, List<Value> ids) {}

    private final Call call;
    private final List<Wave> waves = new ArrayList<>();
    private final Map<Node, Set<Value>> doomed = new HashMap<>();

    private Cascade(Call call) {
        this.call = call;
    }

    /** The resources that deleting from one may read or write. */
    static Set<Node> reach(Node node) {
        Set<Node> reach = new LinkedHashSet<>(List.of(node));
        Deque<Node> open = new ArrayDeque<>(reach);
        while (!open.isEmpty()) {
            open.remove().incoming().stream()
                    .map(Link::source)
                    .filter(reach::add)
                    .forEach(open::add);
        }
        return reach;
    }

    /**
     * @param claim runs once nothing stands in the way, before the first write
     * @return how many ids were given
     */
    static long delete(Call call, List<Value> ids, Runnable claim) {
        Cascade cascade = new Cascade(call);
        cascade.doom(call.node(), ids);
        int roots = cascade.waves.size();
        cascade.spread();
        cascade.forEachLink(OnDelete.RESTRICT, cascade::restrict);
        claim.run();
        cascade.remove(0, roots);
        if (!call.stores().haveTransactions(reach(call.node()))) {
            // Nothing was held, so referrers may have come meanwhile. Any that come later still find their target gone.
            int removed = cascade.waves.size();
            cascade.spread();
            cascade.remove(removed, roots);
        }
        return ids.size();
    }

    private void spread() {
        forEachLink(
                OnDelete.CASCADE,
                (link, targets) -> doom(link.source(), survivors(link, targets, Query.Hold.EXCLUSIVE)));
    }

    /** Removes the waves from one on. The first ones are what the caller asked for, in the caller's mode. */
    private void remove(int first, int roots) {
        forEachLink(OnDelete.UNSET, this::unset);
        for (int i = waves.size() - 1; i >= first; i--) {
            call.stores()
                    .of(waves.get(i).node())
                    .delete(
                            i < roots ? call.context() : context(),
                            Query.where(Filter.in(FieldPath.ID, waves.get(i).ids())));
        }
    }

    private void doom(Node node, List<Value> ids) {
        doomed.computeIfAbsent(node, key -> new HashSet<>()).addAll(ids);
        for (int from = 0; from < ids.size(); from += IDS_PER_QUERY) {
            waves.add(new Wave(node, ids.subList(from, Math.min(ids.size(), from + IDS_PER_QUERY))));
        }
    }

    /** Also goes through the waves that the action adds. */
    private void forEachLink(OnDelete kind, BiConsumer<Link, Set<Value>> action) {
        for (int i = 0; i < waves.size(); i++) {
            for (Link link : waves.get(i).node().incoming()) {
                if (link.reference().onDelete() == kind) {
                    action.accept(link, new LinkedHashSet<>(waves.get(i).ids()));
                }
            }
        }
    }

    /** The ids of the items that refer to the targets and are not yet doomed. */
    private List<Value> survivors(Link link, Set<Value> targets, Query.Hold hold) {
        List<Value> ids = new ArrayList<>();
        forEachSurvivor(link, targets, hold, item -> ids.add(item.id()));
        return ids;
    }

    private void forEachSurvivor(Link link, Set<Value> targets, Query.Hold hold, Consumer<Item> action) {
        Set<Value> going = doomed.getOrDefault(link.source(), Set.of());
        call.stores()
                .of(link.source())
                .find(context(), Query.where(link.candidates(targets)).hold(hold), item -> {
                    if (!going.contains(item.id()) && link.refersTo(item.document(), targets)) {
                        action.accept(item);
                    }
                });
    }

    private void restrict(Link link, Set<Value> targets) {
        forEachSurvivor(link, targets, Query.Hold.NONE, item -> {
            throw new LaminaException(
                    Failure.REFERENCED,
                    "An item of " + link.reference().resource() + " is still referred to by " + link.source());
        });
    }

    private void unset(Link link, Set<Value> targets) {
        Node source = link.source();
        Call referrer =
                new Call(call.graph(), call.stores(), call.clock(), Scope.whole(source), context(), Options.options());
        for (Value id : survivors(link, targets, Query.Hold.EXCLUSIVE)) {
            Race.run(referrer, id, (attempt, present) -> {
                if (present.isEmpty()) {
                    return Optional.of(id);
                }
                ObjectValue changed = source.validator()
                        .touch(
                                link.unset(present.get().document(), targets),
                                call.clock().instant());
                return attempt.storer()
                        .replace(attempt.context(), present.get().with(changed), Race.unchanged(present.get()))
                        .map(Item::id);
            });
        }
    }

    private Context context() {
        return call.context().mode(Mode.DELETE);
    }
}
