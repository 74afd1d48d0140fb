package dev.lamina.storage;

import dev.lamina.Internal;

/** Takes the items that a store loads for the {@code Embeds} of a query. */
@Internal
public interface EmbedReceiver {
    /** Is called before any item, by a store that loads all the embeds. */
    void begin();

    /** Takes an item of the embed with this index. The items of one key come in order. */
    void accept(int embed, Item item);
}
