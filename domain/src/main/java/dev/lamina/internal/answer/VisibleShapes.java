package dev.lamina.internal.answer;

import dev.lamina.internal.call.Call;
import dev.lamina.internal.call.ItemSchemas;
import dev.lamina.internal.graph.FieldConditions;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Item;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Knows which fields the caller may see in each item of an answer, where that depends on the item. */
final class VisibleShapes {
    private record Visible(Shape shape, String variant) {}

    private final Call call;
    private final IdentityHashMap<Item, Visible> byItem = new IdentityHashMap<>(0);

    VisibleShapes(Call call) {
        this.call = call;
    }

    /** Tests the conditions of a resource's fields for all of these items at once. */
    void add(ResourceNode node, List<Item> found) {
        FieldConditions conditions = node.fieldConditions();
        if (conditions == null || conditions.forReading().isEmpty()) {
            return;
        }
        List<Item> items = found.stream().filter(item -> !item.isWithheld()).toList();
        List<Set<String>> met = ItemSchemas.metForReading(call.onResource(node), conditions, items);

        for (int i = 0; i < items.size(); i++) {
            byItem.put(
                    items.get(i),
                    new Visible(
                            conditions
                                    .validator(new FieldConditions.Variant(met.get(i), false))
                                    .shape(),
                            met.get(i).toString()));
        }
    }

    /** Returns the item's own shape, or null if it has the shape that the selection was checked against. */
    @Nullable
    Shape of(Item item) {
        Visible visible = byItem.isEmpty() ? null : byItem.get(item);
        return visible == null ? null : visible.shape();
    }

    /**
     * Returns text that differs between the ways in which the item may be shown. A condition may change with the caller or a
     * related item while the item's own tag stays the same, so the answer's tag must cover it.
     */
    String variantOf(Item item) {
        Visible visible = byItem.isEmpty() ? null : byItem.get(item);
        return visible == null ? "" : visible.variant();
    }
}
