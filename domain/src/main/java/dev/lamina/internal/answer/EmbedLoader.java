package dev.lamina.internal.answer;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.aggregate.RelatedCounts;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.Relation;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.CheckedSelection;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.relation.Relations;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * Loads the items that a projection embeds through their own storers. An embed takes one find, however many items the answer
 * has. Only references in arrays, and keys that have several spellings, may take more.
 */
final class EmbedLoader {
    private final Call call;
    private final VisibleShapes visible;
    private final Projection projection;
    private final EmbeddedItems loaded;
    private final AnswerSizeLimit sizeLimit;

    private EmbedLoader(Call call, VisibleShapes visible, Projection projection) {
        this.call = call;
        this.visible = visible;
        this.projection = projection;
        this.loaded = new EmbeddedItems(call);
        this.sizeLimit = new AnswerSizeLimit(call.limits());
    }

    static EmbeddedItems load(Call call, VisibleShapes visible, Projection projection, List<Item> items) {
        EmbedLoader loader = new EmbedLoader(call, visible, projection);
        if (!projection.embedded().isEmpty()) {
            loader.load(projection.selected(), items);
        }
        return loader.loaded;
    }

    private void load(CheckedSelection selected, List<Item> items) {
        if (selected instanceof CheckedSelection.Whole) {
            return;
        }
        // Selections are compared by identity, because equals would walk their whole trees.
        IdentityHashMap<CheckedSelection, Set<Value>> wanted = new IdentityHashMap<>();
        List<CheckedSelection> embeds = new ArrayList<>();
        Projector noting =
                new Projector(projection, call.context().deadline(), sizeLimit, visible, false, (embed, id) -> {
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
                loadBeneath(reference.target(), reference.selected(), referenced(reference, ids));
            } else if (embed instanceof CheckedSelection.Children children) {
                loadBeneath(children.relation().source(), children.selected(), related(children, items, ids));
            } else if (embed instanceof CheckedSelection.Counted counted) {
                Relation relation = counted.relation();
                loaded.keepCounts(
                        counted,
                        RelatedCounts.of(
                                call,
                                relation,
                                counted.filter(),
                                relation.isSubResource() ? readable(relation.source(), items, ids) : ids));
            }
        }
    }

    private void loadBeneath(ResourceNode node, CheckedSelection selected, List<Item> items) {
        visible.add(node, items);
        load(selected, items);
    }

    private List<Item> related(CheckedSelection.Children children, List<Item> holders, List<Value> keys) {
        Relation relation = children.relation();
        ResourceNode source = relation.source();
        Query query = call.stores().store(source).looseText().widen(children.query());
        if (!relation.isSubResource()) {
            query = query.and(call.stores()
                    .relations()
                    .underReadableAncestors(call.context().caller(), source));
        }
        Storer storer = call.stores().of(source);
        Context context = call.context().related(Mode.LIST);
        List<Item> found = new ArrayList<>();
        BiConsumer<Value, Item> keep = loaded.keeper(children, source, found);
        Relations relations = call.stores().relations();

        if (!relation.isSubResource() && relations.hasLooseTarget(source, relation.reference())) {
            // Only the database can tell which key a differently spelled reference belongs to.
            for (Value key : keys) {
                storer.find(
                        context,
                        query.and(relations.referringTo(source, relation.reference(), key)),
                        item -> keep.accept(key, item));
            }
        } else if (source.shape().scalarKind(relation.reference()).isEmpty()) {
            ArrayWindows.find(storer, context, query, relation.reference(), keys, call.held(source), keep);
        } else {
            storer.find(
                    context,
                    query.per(relation.reference(), relation.isSubResource() ? readable(source, holders, keys) : keys),
                    item -> keep.accept(requireNonNull(relation.reference().find(item.document())), item));
        }
        return found;
    }

    /**
     * Returns the parents whose children may be embedded. A list may show a parent that the caller may not read by id.
     * The route to that parent's children is then refused, so the embed must be too.
     */
    private List<Value> readable(ResourceNode child, List<Item> parents, List<Value> ids) {
        ResourceNode parentNode = requireNonNull(child.parent());
        Filter rule = call.stores().store(parentNode).readableBy(call.context().caller());
        if (rule.equals(Filter.all())) {
            return ids;
        }
        List<ObjectValue> documents = parents.stream()
                .filter(parent -> !parent.isWithheld())
                .map(Item::document)
                .toList();
        return documents.stream()
                .filter(call.matcher(parentNode, rule, documents))
                .map(parent -> parent.get("id"))
                .distinct()
                .toList();
    }

    /** In an existing table, a reference may spell its target's id in another case. */
    private List<Item> referenced(CheckedSelection.Referenced reference, List<Value> keys) {
        Map<Value, Value> storedIds = reference.key().equals(FieldPath.ID)
                ? call.onResource(reference.target()).storedIds(keys)
                : call.stores().relations().storedKeys(call.context(), reference.target(), reference.key(), keys);
        List<Value> wanted = storedIds.isEmpty()
                ? keys
                : keys.stream()
                        .map(id -> storedIds.getOrDefault(id, id))
                        .distinct()
                        .toList();
        List<Item> found = new ArrayList<>();
        BiConsumer<Value, Item> keep = loaded.keeper(reference, reference.target(), found);
        call.findReferenced(
                reference.target(),
                Query.where(Filter.in(reference.key(), wanted)),
                item -> keep.accept(requireNonNull(reference.key().find(item.document())), item));
        storedIds.forEach((id, stored) -> loaded.alias(reference, id, stored));
        return found;
    }
}
