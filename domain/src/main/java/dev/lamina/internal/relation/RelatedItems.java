package dev.lamina.internal.relation;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.Lists;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Reads the related items of a join, and decides which of them count. */
record RelatedItems(Relations relations) {
    /** A lookup has no more keys than this. */
    private static final int KEYS_PER_LOOKUP = 1_000;

    static Set<Value> keysIn(List<ObjectValue> documents, FieldPath path) {
        Set<Value> keys = new LinkedHashSet<>();
        documents.forEach(document -> path.forEachScalar(document, keys::add));
        keys.removeIf(key ->
                key instanceof StringValue text && Texts.flaw(text.value()).isPresent());
        return keys;
    }

    /** Returns the ordinary clause that means the same as the join for items that have no other keys than these. */
    Filter resolveAmong(Context context, Join join, Set<Value> keys) {
        Set<Value> found = new LinkedHashSet<>();
        lookUp(context, join, keys, (key, item) -> found.add(key));
        return join.withKeys(found);
    }

    /** Passes each key that has related items to the consumer, with at least one of them. */
    void lookUp(Context context, Join join, Set<Value> keys, BiConsumer<Value, Item> consumer) {
        ResourceNode related = relations.graph().node(join.resource());
        Shape remote = Forms.elementAt(related.shape(), join.remote().keys());
        Kind kind = remote.scalarKind().orElseThrow();
        List<Value> possible = keys.stream().filter(key -> key.kind() == kind).toList();
        if (join.isInverse() && hasLooseKey(join)) {
            possible.forEach(key -> find(
                    context,
                    join,
                    Query.where(relations.referringTo(related, join.remote(), key))
                            .limit(1),
                    item -> consumer.accept(key, item)));
            return;
        }
        boolean hasFewPerKey = !join.isInverse() || remote.is(Trait.UNIQUE);
        for (List<Value> some : Lists.partition(possible, KEYS_PER_LOOKUP)) {
            Map<Value, Value> stored =
                    join.isInverse() ? Map.of() : relations.storedKeys(context, related, join.remote(), some);
            Map<Value, List<Value>> spellings =
                    some.stream().collect(Collectors.groupingBy(key -> stored.getOrDefault(key, key)));
            List<Value> wanted = List.copyOf(spellings.keySet());
            Query query = hasFewPerKey
                            || related.shape().scalarKind(join.remote()).isEmpty()
                    ? Query.where(Filter.in(join.remote(), wanted))
                    : Query.where(Filter.all()).per(join.remote(), wanted).limit(1);
            find(
                    context,
                    join,
                    query,
                    item -> join.remote()
                            .forEachScalar(
                                    item.document(),
                                    key -> spellings
                                            .getOrDefault(key, List.of())
                                            .forEach(given -> consumer.accept(given, item))));
        }
    }

    /** Tells whether the target of the join's reference is in a table that treats several spellings of the key as equal. */
    boolean hasLooseKey(Join join) {
        ResourceNode related = relations.graph().node(join.resource());
        return join.isInverse()
                ? relations.hasLooseTarget(related, join.remote())
                : relations.store(related).looseFields().contains(join.remote().toString());
    }

    /** Returns the keys of all related items that match, or nothing if more than so many items do. */
    Optional<Set<Value>> allKeys(Context context, Join join, int most) {
        Set<Value> keys = new LinkedHashSet<>();
        AtomicInteger count = new AtomicInteger();
        find(context, join, Query.where(Filter.all()).limit(most + 1L), item -> {
            count.incrementAndGet();
            join.remote().forEachScalar(item.document(), keys::add);
        });
        return count.get() > most || keys.size() > most ? Optional.empty() : Optional.of(keys);
    }

    private void find(Context context, Join join, Query query, Consumer<Item> consumer) {
        ResourceNode target = relations.graph().node(join.resource());
        JoinedStore store = relations.store(target);
        Storer storer = join.visibility() == Join.Visibility.LIVE
                ? relations.layer(target, true).wrap(store.live())
                : store.guarded();
        storer.find(context.related(modeOf(join)), query.and(ownFilter(context, join)), consumer);
    }

    /** Returns what a related item must match, apart from its own resource's middleware. */
    Filter ownFilter(Context context, Join join) {
        ResourceNode target = relations.graph().node(join.resource());
        return switch (join.visibility()) {
            case LIVE -> join.filter().and(underAncestors(context.caller(), target, Join.Visibility.LIVE));
            case READABLE, LISTABLE ->
                relations
                        .store(target)
                        .widened(join.filter())
                        .and(relations.underReadableAncestors(context.caller(), target));
            case CHILDREN -> relations.store(target).widened(join.filter()).and(underReadableParent(context, target));
            case STORED, SELF -> throw new IllegalArgumentException("this join has no related items to look up");
        };
    }

    static Mode modeOf(Join join) {
        return join.visibility() == Join.Visibility.READABLE ? Mode.READ : Mode.LIST;
    }

    Filter underAncestors(Caller caller, ResourceNode node, Join.Visibility visibility) {
        for (ResourceNode ancestor = node.parent(); ancestor != null; ancestor = ancestor.parent()) {
            JoinedStore store = relations.store(ancestor);
            boolean hidesFromCaller = visibility != Join.Visibility.LIVE
                    && (store.hasUnknownGuards()
                            || !store.allowed(caller, Mode.READ).equals(Filter.all()));
            if (hidesFromCaller || !store.liveItems().equals(Filter.all())) {
                return toParent(node, visibility, Filter.all());
            }
        }
        return Filter.all();
    }

    /** A list may show a parent that the caller may not read by id. Its children are then not embedded, so they do not count. */
    private Filter underReadableParent(Context context, ResourceNode child) {
        JoinedStore parent = relations.store(requireNonNull(child.parent()));
        Filter readable = parent.allowed(context.caller(), Mode.READ);
        boolean isKnown = (context.mode() == Mode.READ || context.mode() == Mode.LIST)
                && readable.equals(parent.allowed(context.caller(), Mode.LIST));
        return isKnown || readable.equals(Filter.all())
                ? Filter.all()
                : toParent(child, Join.Visibility.LIVE, readable);
    }

    private static Filter toParent(ResourceNode child, Join.Visibility visibility, Filter filter) {
        return Join.toTarget(
                        FieldPath.of(child.parentField()),
                        requireNonNull(child.parent()).path(),
                        FieldPath.ID,
                        visibility)
                .matching(filter)
                .clause();
    }
}
