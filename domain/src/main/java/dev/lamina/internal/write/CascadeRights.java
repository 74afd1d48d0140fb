package dev.lamina.internal.write;

import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.internal.call.AncestorRules;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ReferenceLink;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.store.ResourceStore;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * Decides with whose rights each part of a cascade runs, and checks the caller's, so that a cascade cannot bypass
 * access rules. What a reference with {@code onDeleteAs: system} deletes, and all that follows from that, runs with
 * the application's rights.
 */
final class CascadeRights {
    private final Call call;
    private final Set<Value> named;
    private final Map<ResourceNode, Set<Value>> toDelete;
    private final Map<ResourceNode, Set<Value>> deletedAsSystem = new HashMap<>();

    /**
     * @param named the items that the caller asked to delete, which stay theirs even if a cycle of references leads back to them
     * @param toDelete all items that the delete reaches
     */
    CascadeRights(Call call, List<Value> named, Map<ResourceNode, Set<Value>> toDelete) {
        this.named = new HashSet<>(named);
        this.call = call;
        this.toDelete = toDelete;
    }

    /** Finds the items that the application deletes when these are deleted permanently. */
    void grantBeneath(ResourceNode node, List<Value> ids) {
        record Step(ReferenceLink link, List<Value> targets) {}
        Deque<Step> open = new ArrayDeque<>();
        node.incoming().stream()
                .filter(link -> link.reference().deletesAsSystem())
                .forEach(link -> open.add(new Step(link, ids)));
        while (!open.isEmpty()) {
            Step step = open.remove();
            ResourceNode source = step.link().source();
            List<Value> added = step.link().reference().onDelete() == OnDelete.CASCADE
                    ? grantReferrers(step.link(), Set.copyOf(step.targets()))
                    : List.of();
            if (!source.definition().hasSoftDelete()) {
                Lists.partition(added, Call.IDS_PER_QUERY)
                        .forEach(some -> source.incoming().forEach(link -> open.add(new Step(link, some))));
            }
        }
    }

    private List<Value> grantReferrers(ReferenceLink link, Set<Value> targets) {
        Set<Value> granted = deletedAsSystem.computeIfAbsent(link.source(), first -> new HashSet<>());
        List<Value> added = new ArrayList<>();
        call.stores().store(link.source()).live().find(call.context(), Query.where(link.candidates(targets)), item -> {
            boolean isNamed = link.source().equals(call.node()) && named.contains(item.id());
            if (!isNamed && link.refersTo(item.document(), targets) && granted.add(item.id())) {
                added.add(item.id());
            }
        });
        return added;
    }

    /** Returns those of the items that are deleted with the caller's rights. */
    List<Value> ofCaller(ResourceNode node, Collection<Value> ids) {
        Set<Value> granted = deletedAsSystem.getOrDefault(node, Set.of());
        return ids.stream().filter(id -> !granted.contains(id)).toList();
    }

    /** Passes the items to the action in up to two parts, each with a call that has the rights to delete them. */
    void split(ResourceNode node, Collection<Value> ids, BiConsumer<Call, Set<Value>> action) {
        Set<Value> own = new LinkedHashSet<>(ofCaller(node, ids));
        Set<Value> others = new LinkedHashSet<>(ids);
        others.removeAll(own);
        if (!others.isEmpty()) {
            action.accept(asSystem(), others);
        }
        if (!own.isEmpty()) {
            action.accept(call, own);
        }
    }

    /** Passes a link's targets to the action, with a call that has the rights to unset the references to them. */
    void split(ReferenceLink link, Set<Value> targets, BiConsumer<Call, Set<Value>> action) {
        if (link.reference().deletesAsSystem()) {
            action.accept(asSystem(), targets);
        } else {
            split(call.graph().node(link.reference().resource()), targets, action);
        }
    }

    /** The claims stay, so that the history and the audit log name who caused the write. */
    private Call asSystem() {
        Caller caller = call.context().caller();
        return call.withContext(
                call.context().caller(new Caller(Caller.Standing.SYSTEM, caller.claims(), caller.roles())));
    }

    private static boolean isSystem(Call call) {
        return call.context().caller().standing() == Caller.Standing.SYSTEM;
    }

    void requireUnset(Call acting, ReferenceLink link, Set<Value> targets, List<Item> referrers) {
        if (isSystem(acting) && !isSystem(call)) {
            return;
        }
        ResourceNode source = link.source();
        List<Value> ids = referrers.stream().map(Item::id).toList();
        requireRules(source, Mode.UPDATE, ids);
        requireAncestors(source, Mode.UPDATE, ids);
        // The write itself skips a rule with joins, so the state after it is checked here.
        ResourceStore store = call.stores().store(source);
        Context updating = call.context().related(Mode.UPDATE);
        if (Join.occursIn(store.allowed(updating.caller(), Mode.UPDATE))
                && !referrers.stream()
                        .allMatch(item -> store.access()
                                .orElseThrow()
                                .allowsChange(updating, item.document(), link.unset(item.document(), targets)))) {
            throw refusal(source, Mode.UPDATE);
        }
    }

    void requireRules(ResourceNode node, Mode mode, List<Value> ids) {
        if (!ids.isEmpty() && !call.stores().store(node).guards().isEmpty()) {
            Filter these = Filter.in(FieldPath.ID, ids);
            long allowed = call.stores().of(node).count(call.context().related(mode), these);
            if (allowed < ids.size()
                    && allowed < call.stores().store(node).live().count(call.context(), these)) {
                throw refusal(node, mode);
            }
        }
    }

    void requireAncestors(ResourceNode node, Mode mode, List<Value> ids) {
        if (!ids.isEmpty() && !new AncestorRules(call.stores(), call.context(), toDelete).allow(node, ids)) {
            throw refusal(node, mode);
        }
    }

    private LaminaException refusal(ResourceNode node, Mode mode) {
        return call.context()
                .caller()
                .refusal("This would " + mode.key() + " items of " + node
                        + ", which no rule allows; \"onDeleteAs: system\" on their reference would allow it");
    }
}
