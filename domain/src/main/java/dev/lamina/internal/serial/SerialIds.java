package dev.lamina.internal.serial;

import dev.lamina.error.Mistake;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/** Numbers the new items of a resource whose id is serial. */
public final class SerialIds {
    /** No id from elsewhere may move a counter beyond this, so that a counter never overflows. */
    static final long MOST_PASSED = 9_000_000_000_000_000_000L;

    private SerialIds() {}

    public static boolean isSerial(ResourceNode node) {
        return Forms.orAny(node.shape().fields().get("id")).is(Trait.SERIAL);
    }

    /** Tells whether Lamina counts the ids. The database counts those of an existing table. */
    public static boolean isCounted(ResourceNode node) {
        return isSerial(node) && node.definition().table().isEmpty();
    }

    /** Reports each serial field other than the id. */
    public static void check(ResourceNode node, List<Mistake> mistakes) {
        node.shape().forEachNested(field -> {
            if (field.is(Trait.SERIAL)
                    && field.reference() == null
                    && !field.equals(node.shape().fields().get("id"))) {
                mistakes.add(new Mistake(field.location(), "only a resource's id can be serial; use integer"));
            }
        });
    }

    /** Returns why a new item cannot bring this id along. */
    public static Optional<String> fault(Value id, boolean isImported) {
        if (!isImported) {
            return Optional.of("cannot be set, since it is serial");
        }
        return id instanceof IntegerValue number && number.value() > MOST_PASSED
                ? Optional.of("must be at most " + MOST_PASSED + ", so that serial ids can follow it")
                : Optional.empty();
    }

    /** Returns the items with a new id, in their order, for each that has none. */
    public static List<Item> number(Context context, Storage storage, ResourceNode node, List<Item> items) {
        int lacking = isCounted(node)
                ? (int) items.stream()
                        .filter(item -> !item.document().has("id"))
                        .count()
                : 0;
        if (lacking == 0) {
            return items;
        }
        Iterator<Long> numbers = storage.idCounters()
                .orElseThrow()
                .take(context, node.layout(), lacking)
                .iterator();
        List<Item> numbered = new ArrayList<>();
        for (Item item : items) {
            numbered.add(
                    item.document().has("id")
                            ? item
                            : item.with(ObjectValue.builder()
                                    .put("id", Value.of(numbers.next().longValue()))
                                    .putAll(item.document().members())
                                    .build()));
        }
        return numbered;
    }
}
