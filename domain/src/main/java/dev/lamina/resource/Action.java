package dev.lamina.resource;

import dev.lamina.Internal;
import dev.lamina.shape.Schema;
import dev.lamina.storage.Context;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Defines an operation of your own at {@code POST /resource/ID/name} or {@code POST /resource/name}. It runs in a
 * transaction.
 *
 * @param mode what the caller must be allowed to do to the item, or to the resource
 * @param input checks the body; without it, the body must be empty
 * @param output checks the handler's result, which becomes the answer. Without it the answer is the item, or empty
 */
public record Action(
        @Internal String name,
        @Internal boolean onItem,
        @Internal Mode mode,
        @Internal Optional<Schema> input,
        @Internal Optional<Schema> output,
        @Internal Handler handler) {
    /** Implements an action. It may run again after a conflict, so put side effects in {@link Context#afterCommit}. */
    @FunctionalInterface
    public interface Handler {
        @Nullable
        ObjectValue run(Invocation invocation);
    }

    /** Gives a handler access to one run of its action. */
    public interface Invocation {
        /** Returns the caller and the transaction. Other resources are called {@code within} it, under the same rules. */
        Context context();

        /** Returns the valid input. */
        ObjectValue input();

        /** Returns the stored document, with its hidden fields. Only for an action on an item. */
        ObjectValue item();

        /** Sets top-level fields of the item, also read-only ones. Their types and the access rules still hold. */
        void change(ObjectValue fields);
    }

    /** Defines an action on an item, for callers who may update that item. */
    public static Action onItem(String name, Handler handler) {
        return new Action(name, true, Mode.UPDATE, Optional.empty(), Optional.empty(), handler);
    }

    /** Defines an action on the collection, for callers who may create items. */
    public static Action onCollection(String name, Handler handler) {
        return new Action(name, false, Mode.CREATE, Optional.empty(), Optional.empty(), handler);
    }

    public Action mode(Mode needed) {
        return new Action(name, onItem, needed, input, output, handler);
    }

    public Action input(Schema schema) {
        return new Action(name, onItem, mode, Optional.of(schema), output, handler);
    }

    public Action output(Schema schema) {
        return new Action(name, onItem, mode, input, Optional.of(schema), handler);
    }
}
