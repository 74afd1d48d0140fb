package dev.lamina.internal.memory;

import dev.lamina.internal.json.EncodedDocument;
import dev.lamina.model.Query;
import dev.lamina.storage.AnswerMemory;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Reserves memory for items that a read holds, so that the read is refused before they fill the heap. Closing it frees that
 * memory for the same read. The items of an answer are held until it has been sent, and so are never closed.
 */
public final class HeldItems implements AutoCloseable {
    /** Covers the objects for one value in a tree, and its position in an encoded document. */
    private static final int BYTES_PER_VALUE = 80;

    private final AnswerMemory memory;
    private final boolean counts;
    private long reserved;

    /** @param storage the store that the items come from */
    public HeldItems(Context context, Storage storage) {
        this.memory = context.answerMemory();
        this.counts = !memory.equals(AnswerMemory.UNLIMITED) && !storage.keepsItemsInHeap();
    }

    /** @throws dev.lamina.error.LaminaException if the server has no room for the item */
    public void add(Item item) {
        if (counts) {
            change(estimate(item.document()));
        }
    }

    public void remove(Item item) {
        if (counts) {
            change(-estimate(item.document()));
        }
    }

    /** Returns the items of a query, and reserves memory for each as it arrives. */
    public List<Item> list(Storer storer, Context context, Query query) {
        List<Item> items = new ArrayList<>();
        storer.find(context, query, item -> {
            add(item);
            items.add(item);
        });
        return items;
    }

    @Override
    public void close() {
        if (reserved != 0) {
            change(-reserved);
        }
    }

    private void change(long bytes) {
        memory.reserve(bytes);
        reserved += bytes;
    }

    /** Text counts twice, because a format other than JSON decodes it while the stored bytes are still held. */
    private static long estimate(Value value) {
        long bytes = BYTES_PER_VALUE;
        if (value instanceof StringValue text) {
            bytes += 2L * text.value().length();
        } else if (value instanceof ListValue list) {
            for (Value element : list.elements()) {
                bytes += estimate(element);
            }
        } else if (value instanceof ObjectValue object) {
            if (object.lazyMembers() instanceof EncodedDocument encoded) {
                return 2L * encoded.bytes() + (long) BYTES_PER_VALUE * encoded.valueCount();
            }
            for (Map.Entry<String, Value> member : object.members().entrySet()) {
                bytes += 2L * member.getKey().length() + estimate(member.getValue());
            }
        }
        return bytes;
    }
}
