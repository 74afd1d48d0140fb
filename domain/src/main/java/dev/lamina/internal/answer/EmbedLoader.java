package dev.lamina.internal.answer;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.CheckedSelection;
import dev.lamina.internal.plan.Projection;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Loads the items that a projection embeds. It runs one query for each embed, however many items the answer has. */
final class EmbedLoader {
    private final Call call;
    private final IdentityHashMap<CheckedSelection, Map<Value, List<Item>>> loaded = new IdentityHashMap<>();
    private final AnswerSizeLimit sizeLimit;

    EmbedLoader(Call call, Projection projection, List<Item> items) {
        this.call = call;
        this.sizeLimit = new AnswerSizeLimit(call.limits());
        if (!projection.embedded().isEmpty()) {
            load(projection.selected(), items);
        }
    }

    /** Returns the referenced item with this id, or the children of the item with this id. */
    List<Item> of(CheckedSelection embed, Value id) {
        return loaded.getOrDefault(embed, Map.of()).getOrDefault(id, List.of());
    }

    private void load(CheckedSelection selected, List<Item> items) {
        if (selected instanceof CheckedSelection.Whole) {
            return;
        }
        // Selections are compared by identity, because equals would walk their whole trees.
        IdentityHashMap<CheckedSelection, Set<Value>> wanted = new IdentityHashMap<>();
        List<CheckedSelection> embeds = new ArrayList<>();
        Projector noting = new Projector(call.context().deadline(), sizeLimit, false, (embed, id) -> {
            wanted.computeIfAbsent(embed, first -> {
                        embeds.add(first);
                        return new LinkedHashSet<>();
                    })
                    .add(id);
            return NullValue.NULL;
        });
        items.stream().filter(item -> !item.isWithheld()).forEach(item -> noting.show(selected, item));
        for (CheckedSelection embed : embeds) {
            List<Value> ids = List.copyOf(requireNonNull(wanted.get(embed)));
            if (embed instanceof CheckedSelection.Referenced reference) {
                load(reference.selected(), referenced(reference, ids));
            } else if (embed instanceof CheckedSelection.Children children) {
                FieldPath parent = FieldPath.of(children.child().parentField());
                load(
                        children.selected(),
                        find(
                                embed,
                                children.child(),
                                Mode.LIST,
                                call.stores()
                                        .store(children.child())
                                        .looseText()
                                        .widen(children.query())
                                        .per(parent, readable(children.child(), items, ids)),
                                parent));
            }
        }
    }

    /**
     * Returns the parents whose children may be embedded. A list may show a parent that the caller may not read by id.
     * The route to that parent's children is then refused, so the embed must be too.
     */
    private List<Value> readable(ResourceNode child, List<Item> parents, List<Value> ids) {
        Filter rule = call.stores()
                .store(requireNonNull(child.parent()))
                .readableBy(call.context().caller());
        if (rule.equals(Filter.all())) {
            return ids;
        }
        Predicate<ObjectValue> readable = call.graph().language().matcher(rule);
        return parents.stream()
                .filter(parent -> !parent.isWithheld() && readable.test(parent.document()))
                .map(Item::id)
                .distinct()
                .toList();
    }

    /** In an existing table, a reference may spell its target's id in another case. */
    private List<Item> referenced(CheckedSelection.Referenced reference, List<Value> ids) {
        Call target = call.onResource(reference.target());
        Map<Value, Value> storedIds = target.storedIds(ids);
        List<Value> wanted = storedIds.isEmpty()
                ? ids
                : ids.stream()
                        .map(id -> storedIds.getOrDefault(id, id))
                        .distinct()
                        .toList();
        List<Item> found = find(
                reference, reference.target(), Mode.READ, Query.where(Filter.in(FieldPath.ID, wanted)), FieldPath.ID);
        storedIds.forEach((id, stored) -> requireNonNull(loaded.get(reference)).put(id, of(reference, stored)));
        return found;
    }

    private List<Item> find(CheckedSelection embed, ResourceNode node, Mode mode, Query query, FieldPath key) {
        List<Item> found = new ArrayList<>();
        Map<Value, List<Item>> byKey = new HashMap<>();
        Consumer<Item> keep = item -> {
            sizeLimit.spend();
            found.add(item);
            byKey.computeIfAbsent(requireNonNull(key.find(item.document())), id -> new ArrayList<>())
                    .add(item);
        };
        if (mode == Mode.READ) {
            call.findReferenced(node, query, keep);
        } else {
            call.stores().of(node).find(call.context().related(mode), query, keep);
        }
        loaded.put(embed, byKey);
        return found;
    }
}
