package dev.lamina.storage;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import java.util.List;

/**
 * Reports that a write was refused because an id or a unique value is taken. Lamina then finds out which one, in the
 * same way for every store.
 */
public final class DuplicateException extends LaminaException {
    private final Layout layout;
    private final List<Item> items;

    /** @param items all those of the refused write */
    public DuplicateException(Layout layout, List<Item> items) {
        super(Failure.DUPLICATE, "A unique value is already taken");
        this.layout = layout;
        this.items = List.copyOf(items);
    }

    public Layout layout() {
        return layout;
    }

    public List<Item> items() {
        return items;
    }
}
