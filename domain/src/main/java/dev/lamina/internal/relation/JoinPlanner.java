package dev.lamina.internal.relation;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Reference;
import dev.lamina.storage.Context;
import dev.lamina.storage.Storage;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Decides for each join of a filter whether the store runs it, or its keys are loaded first. */
record JoinPlanner(Relations relations) {
    /** A store is given up to this many keys in place of a join, because it can then choose an index by their values. */
    private static final int FEW_KEYS = 100;

    /**
     * Replaces each join by one that the store runs, or by the keys of its related items. A join stays as it is if it
     * has too many, or if the filter names ids. {@link Relations#resolveFor} must then resolve it for the items in question.
     *
     * @param passesJoins whether the store may be given a join
     */
    Filter prepare(Context context, ResourceNode node, Filter filter, boolean passesJoins) {
        return Join.replaceIn(
                filter,
                (join, path) -> join.visibility() == Join.Visibility.SELF
                        ? join.clause()
                        : prepareJoin(context, node, shortened(join), passesJoins, filter, path));
    }

    /** Returns a query whose whole filter is one join as the store should run it, if the store has a quick way to do so. */
    Optional<Query> preferredByStore(Context context, ResourceNode node, Query query) {
        Join join = query.filter() instanceof Filter.Where clause ? Join.of(clause) : null;
        JoinedStore store = relations.store(node);
        // The quick way needs a statement of its own, and no further clause from the layers beneath.
        if (join == null
                || query.embeds().isPresent()
                || context.isInTransaction()
                || !store.liveItems().equals(Filter.all())) {
            return Optional.empty();
        }
        return forStore(context, node, shortened(join))
                .map(inStore -> query.filter(inStore.clause()))
                .filter(joined -> store.storage().prefersJoin(node.layout(), joined));
    }

    /** Returns the only keys that the filter's matches can have at a path, if it names them. */
    private static Optional<Set<Value>> namedKeys(ResourceNode node, Filter filter, FieldPath path) {
        return filter.conjuncts().stream()
                .flatMap(part -> part instanceof Filter.Where where
                                && where.path().equals(path)
                                && where.condition() instanceof Condition.In in
                        ? Stream.<Set<Value>>of(new LinkedHashSet<>(in.values()))
                        : Stream.empty())
                .findFirst()
                .filter(keys -> node.shape().scalarKind(path).isPresent());
    }

    /** @param path the path of the join's local key in the whole filter */
    private Filter prepareJoin(
            Context context, ResourceNode node, Join join, boolean passesJoins, Filter whole, FieldPath path) {
        boolean namesIds = whole.ids().isPresent();

        Storage.JoinSupport support = supportOf(node, join);
        int mostKeys = relations.graph().limits().of(Limit.RELATED_IDS);
        if (passesJoins && support == Storage.JoinSupport.IN_QUERY) {
            // The keys of an existing table are left to the database, whose equality may differ from ours.
            boolean triesKeys = !namesIds
                    && !Relations.isTable(node)
                    && !Relations.isTable(relations.graph().node(join.resource()));
            Optional<Filter> prepared = (triesKeys
                            ? relations.items().allKeys(context, join, Math.min(FEW_KEYS, mostKeys))
                            : Optional.<Set<Value>>empty())
                    .map(join::withKeys)
                    .or(() -> forStore(context, node, join).map(Join::clause));
            if (prepared.isPresent()) {
                return prepared.get();
            }
        }
        Optional<Set<Value>> named = namedKeys(node, whole, path);
        if (named.isPresent()) {
            return relations.items().resolveAmong(context, join, named.get());
        }
        // The spellings that items use for a loose key cannot be listed, so each item's own must be looked up.
        if (namesIds || relations.items().hasLooseKey(join)) {
            return join.clause();
        }
        Optional<Set<Value>> keys = relations.items().allKeys(context, join, mostKeys);
        if (keys.isEmpty() && support == Storage.JoinSupport.NONE) {
            throw tooManyIds("filter", join);
        }
        return keys.map(join::withKeys).orElse(join.clause());
    }

    /**
     * Leaves out the middle of a rule's path such as {@code org.members}, if only the org's id is used. The members' own
     * reference then proves that the org exists, unless it may point to a missing item or the org may be hidden.
     */
    Join shortened(Join join) {
        Join next = join.filter() instanceof Filter.Where clause ? Join.of(clause) : null;
        if (next == null
                || next.negated()
                || join.visibility() != Join.Visibility.LIVE
                || next.visibility() != Join.Visibility.LIVE
                || !join.remote().equals(FieldPath.ID)
                || !next.local().equals(FieldPath.ID)) {
            return join;
        }
        ResourceNode middle = relations.graph().node(join.resource());
        ResourceNode referrer = relations.graph().node(next.resource());
        Reference reference =
                Forms.elementAt(referrer.shape(), next.remote().keys()).reference();
        boolean isProven = reference != null
                && reference.resource().equals(middle.path())
                && reference.onDelete() != OnDelete.IGNORE
                && middle.parent() == null
                && !Relations.isTable(middle)
                && !Relations.isTable(referrer)
                && relations.store(middle).liveItems().equals(Filter.all());
        return isProven ? (join.negated() ? next.opposite() : next).from(join.local()) : join;
    }

    /** Returns the join with everything that hides related items written into its filter, if the store can run that. */
    Optional<Join> forStore(Context context, ResourceNode node, Join join) {
        if (join.visibility() == Join.Visibility.SELF || supportOf(node, join) != Storage.JoinSupport.IN_QUERY) {
            return Optional.empty();
        }
        ResourceNode target = relations.graph().node(join.resource());
        JoinedStore store = relations.store(target);
        Filter visible = relations.items().ownFilter(context, join).and(store.liveItems());
        if (join.visibility() != Join.Visibility.LIVE) {
            if (store.hasUnknownGuards()) {
                return Optional.empty();
            }
            visible = visible.and(store.allowed(context.caller(), RelatedItems.modeOf(join)));
        }
        return forStore(context, target, visible).map(join.seeing(Join.Visibility.STORED)::matching);
    }

    /** Returns the field with each of its steps as the store follows it, if the store can follow them all. */
    Optional<RelatedField> forStore(Context context, ResourceNode node, RelatedField field) {
        List<Join> steps = new ArrayList<>();
        ResourceNode from = node;
        for (Join step : field.steps()) {
            Optional<Join> inStore = forStore(context, from, step);
            if (inStore.isEmpty()) {
                return Optional.empty();
            }
            steps.add(inStore.get());
            from = relations.graph().node(step.resource());
        }
        return Optional.of(new RelatedField(steps, field.field(), field.kind()));
    }

    /** Returns the filter with each join as the store runs it, if the store can run them all. */
    Optional<Filter> forStore(Context context, ResourceNode node, Filter filter) {
        return Optional.of(Join.replaceIn(
                        filter,
                        (join, path) ->
                                forStore(context, node, join).orElse(join).clause()))
                .filter(JoinPlanner::isPrepared);
    }

    /** Tells whether a store can run the filter as it is. */
    static boolean isPrepared(Filter filter) {
        return !Join.anyIn(filter, join -> join.visibility() != Join.Visibility.STORED);
    }

    Storage.JoinSupport supportOf(ResourceNode node, Join join) {
        Storage storage = relations.store(node).storage();
        return storage.equals(
                        relations.store(relations.graph().node(join.resource())).storage())
                ? storage.joinSupport(node.layout(), join)
                : Storage.JoinSupport.NONE;
    }

    LaminaException tooManyIds(String parameter, Join join) {
        boolean isOfRule = join.visibility() == Join.Visibility.LIVE;
        return LaminaException.invalidParameters(Issues.of(
                parameter,
                "the number of related items in " + join.resource() + (isOfRule ? " that an access rule needs" : "")
                        + " is " + relations.graph().limits().refusal(Limit.RELATED_IDS) + "; "
                        + (isOfRule ? "filter by " + join.local() : "narrow the filter")
                        + ", or keep both resources in one store"));
    }
}
