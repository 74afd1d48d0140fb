package dev.lamina.internal.write;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * Runs a write that depends on an item's current state, and retries it whenever another write changes the item first.
 */
public final class OptimisticRetry<T> {
    /** After this many tries a writer locks the item, so that it cannot lose forever. */
    private static final int OPTIMISTIC_TRIES = 2;

    private static final int MAX_TRIES_ON_ONE_VERSION = 5;

    private final Value id;
    private final BiFunction<Call, Optional<Item>, Optional<T>> attempt;
    private Optional<String> lastSeenTag = Optional.empty();
    private int triesOnThisVersion;

    private OptimisticRetry(Value id, BiFunction<Call, Optional<Item>, Optional<T>> attempt) {
        this.id = id;
        this.attempt = attempt;
    }

    /** @param attempt is given the current item, if there is one, and returns nothing when another write came first */
    public static <T> T run(Call call, Value id, BiFunction<Call, Optional<Item>, Optional<T>> attempt) {
        OptimisticRetry<T> retry = new OptimisticRetry<>(id, attempt);
        for (int tries = 0; ; tries++) {
            Optional<T> result = tries < OPTIMISTIC_TRIES || retry.lastSeenTag.isEmpty()
                    ? retry.tryOnce(call, Query.Hold.NONE)
                    : call.transaction(
                            call.graph().nodes().values(), inside -> retry.tryOnce(inside, Query.Hold.EXCLUSIVE));
            if (result.isPresent()) {
                return result.get();
            }
            if (retry.triesOnThisVersion >= MAX_TRIES_ON_ONE_VERSION) {
                // No other write changed the item, so middleware must have added a condition that the item does not
                // meet.
                throw new LaminaException(Failure.FORBIDDEN, "The item may not be changed");
            }
            call.context().deadline().backOff(tries);
        }
    }

    private Optional<T> tryOnce(Call call, Query.Hold hold) {
        Optional<Item> present = call.find(id, hold);
        Optional<String> tag = present.map(Item::tag);
        triesOnThisVersion = tag.isPresent() && tag.equals(lastSeenTag) ? triesOnThisVersion + 1 : 0;
        lastSeenTag = tag;
        return attempt.apply(call, present);
    }
}
