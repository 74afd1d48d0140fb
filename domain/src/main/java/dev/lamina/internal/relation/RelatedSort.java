package dev.lamina.internal.relation;

import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.keys.KeyedFields;
import dev.lamina.internal.memory.HeldItems;
import dev.lamina.internal.plan.Positions;
import dev.lamina.internal.text.ComparisonKeys;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.model.RelatedField;
import dev.lamina.model.SortKey;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.Function;

/** Sorts by fields of referenced items where the store cannot. It reads all matches, and keeps only the first. */
final class RelatedSort {
    private record Placed(List<Value> position, Item item) {}

    private final Relations relations;
    private final ResourceNode node;
    private final Context context;
    private final Query query;
    private final Optional<Join> limitedStep;
    private final HeldItems kept;
    private final Set<Value> loadedIds = new HashSet<>();

    /** Holds the first items of each group, with the last of them at the head. */
    private final Map<Value, PriorityQueue<Placed>> firsts = new HashMap<>();

    RelatedSort(Relations relations, ResourceNode node, Context context, Query query) {
        this.relations = relations;
        this.node = node;
        this.context = context;
        this.query = query;
        this.kept = relations.held(context, node);
        this.limitedStep = query.relatedKeys().values().stream()
                .flatMap(key -> stepWithoutSupport(key).stream())
                .findFirst();
    }

    private Optional<Join> stepWithoutSupport(RelatedField key) {
        ResourceNode from = node;
        for (Join step : key.steps()) {
            if (relations.planner().supportOf(from, step) == Storage.JoinSupport.NONE) {
                return Optional.of(step);
            }
            from = relations.graph().node(step.resource());
        }
        return Optional.empty();
    }

    /** Takes a batch of matching items, in any order. */
    void add(List<Item> items) {
        List<ObjectValue> documents = items.stream().map(Item::document).toList();
        Map<FieldPath, Function<ObjectValue, Value>> lookups = new HashMap<>();
        query.relatedKeys().forEach((path, field) -> lookups.put(path, valuesOf(field, documents)));
        List<Value> after = comparable(query.after());
        Comparator<Placed> lastFirst =
                Comparator.comparing(Placed::position, this::compare).reversed();
        for (Item found : items) {
            Map<FieldPath, Value> values = new HashMap<>();
            lookups.forEach((path, lookup) -> values.put(path, lookup.apply(found.document())));
            Item item = found.with(RelatedField.withValues(found.document(), values));
            List<Value> position = comparable(Positions.of(query, item.document(), node.shape()));
            if (after.isEmpty() || compare(position, after) > 0) {
                PriorityQueue<Placed> group =
                        firsts.computeIfAbsent(Windows.groupOf(query, item), key -> new PriorityQueue<>(lastFirst));
                kept.add(item);
                group.add(new Placed(position, item));
                if (group.size() > query.end()) {
                    kept.remove(group.remove().item());
                }
            }
        }
    }

    /** Returns the items of the query's windows, in order. */
    List<Item> result() {
        kept.close();
        Windows windows = new Windows(query);
        List<Item> items = new ArrayList<>();
        firsts.values().stream()
                .flatMap(Collection::stream)
                .sorted(Comparator.comparing(Placed::position, this::compare))
                .forEachOrdered(placed -> {
                    if (windows.admit(placed.item())) {
                        items.add(placed.item());
                    }
                });
        return items;
    }

    private void countLoaded(Value id) {
        if (limitedStep.isPresent()
                && loadedIds.add(id)
                && loadedIds.size() > relations.graph().limits().of(Limit.RELATED_IDS)) {
            throw relations.planner().tooManyIds("sort", limitedStep.get());
        }
    }

    /** Replaces each value of a position by the key that it sorts by. */
    private List<Value> comparable(List<Value> position) {
        List<Value> keys = new ArrayList<>(position.size());
        for (Value value : position) {
            FieldPath path = query.order().get(keys.size()).path();
            RelatedField related = query.relatedKeys().get(path);
            Shape field = related == null
                    ? Forms.elementAt(node.shape(), path.keys())
                    : Forms.elementAt(
                            relations
                                    .graph()
                                    .node(related.steps().getLast().resource())
                                    .shape(),
                            related.field().keys());
            keys.add(path.equals(FieldPath.ID) ? value : ComparisonKeys.of(field, value));
        }
        return keys;
    }

    private int compare(List<Value> one, List<Value> other) {
        for (int i = 0; i < one.size(); i++) {
            int order = ValueOrder.compare(one.get(i), other.get(i));
            if (order != 0) {
                return query.order().get(i).descending() ? -order : order;
            }
        }
        return 0;
    }

    /** Returns a function that gives the value of a related field for each of these documents. */
    private Function<ObjectValue, Value> valuesOf(RelatedField field, List<ObjectValue> documents) {
        if (field.steps().isEmpty()) {
            return SortKey.ascending(field.field())::valueIn;
        }
        Join step = field.steps().getFirst();
        Set<Value> keys = RelatedItems.keysIn(documents, step.local());
        keys.forEach(this::countLoaded);
        Map<Value, ObjectValue> targets = new HashMap<>();
        RelatedField after = field.afterFirstStep();
        KeyedFields keyed = relations.graph().node(step.resource()).derived().keys();
        // Only the member that leads on is kept, because the related items may be large.
        String needed = (after.steps().isEmpty()
                        ? after.field()
                        : after.steps().getFirst().local())
                .keys()
                .getFirst();
        relations
                .items()
                .lookUp(
                        context,
                        step,
                        keys,
                        (key, item) -> targets.put(
                                key,
                                ObjectValue.builder()
                                        .put(
                                                needed,
                                                keyed.addTo(item.document()).find(needed))
                                        .build()));
        Function<ObjectValue, Value> rest = valuesOf(after, List.copyOf(targets.values()));
        return document -> {
            ObjectValue target = targets.get(SortKey.ascending(step.local()).valueIn(document));
            return target == null ? NullValue.NULL : rest.apply(target);
        };
    }
}
