package dev.lamina.internal.answer;

import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.json.EncodedDocument;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Map;
import java.util.function.Consumer;

/** Reserves memory for each item that the answer to a read holds, so that large answers are refused before they fill the heap. */
public final class HeldItems {
    /** Covers the objects for one value in a tree, and its position in an encoded document. */
    private static final int BYTES_PER_VALUE = 80;

    private HeldItems() {}

    /**
     * Returns a consumer that reserves memory for an item of the resource, and then passes the item on. The answer to a
     * write is never refused, because the write may have happened.
     */
    static Consumer<Item> reserving(Call call, ResourceNode node, Consumer<Item> consumer) {
        Context context = call.context();
        boolean isRead = context.mode() == Mode.READ || context.mode() == Mode.LIST;
        if (!isRead || call.stores().store(node).storage().keepsItemsInHeap()) {
            return consumer;
        }
        return item -> {
            context.answerMemory().reserve(estimate(item.document()));
            consumer.accept(item);
        };
    }

    /** Reserves memory for an item of the call's own resource. */
    public static void reserve(Call call, Item item) {
        reserving(call, call.node(), held -> {}).accept(item);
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
