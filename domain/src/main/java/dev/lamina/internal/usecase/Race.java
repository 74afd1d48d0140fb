package dev.lamina.internal.usecase;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.function.BiFunction;

/** Runs a write that depends on an item's state, and redoes it on the new state each time another write comes between. */
final class Race<T> {
    /** After these, a writer queues for the item rather than risk losing for ever. */
    private static final int OPTIMISTIC_TRIES = 2;

    private static final int TRIES_ON_ONE_STATE = 5;

    private final Value id;
    private final BiFunction<Call, Optional<Item>, Optional<T>> attempt;
    private Optional<String> seen = Optional.empty();
    private int onThisState;

    private Race(Value id, BiFunction<Call, Optional<Item>, Optional<T>> attempt) {
        this.id = id;
        this.attempt = attempt;
    }

    /** @param attempt is given the present item, if there is one; gives nothing when it lost */
    static <T> T run(Call call, Value id, BiFunction<Call, Optional<Item>, Optional<T>> attempt) {
        Race<T> race = new Race<>(id, attempt);
        for (int tries = 0; ; tries++) {
            Optional<T> result = tries < OPTIMISTIC_TRIES || race.seen.isEmpty()
                    ? race.once(call, Query.Hold.NONE)
                    : call.transaction(
                            call.graph().nodes().values(), inside -> race.once(inside, Query.Hold.EXCLUSIVE));
            if (result.isPresent()) {
                return result.get();
            }
            if (race.onThisState >= TRIES_ON_ONE_STATE) {
                // Nobody else wrote, so middleware has added a condition that the item does not meet.
                throw new LaminaException(Failure.FORBIDDEN, "The item may not be changed");
            }
            call.context().deadline().backOff(tries);
        }
    }

    private Optional<T> once(Call call, Query.Hold hold) {
        Optional<Item> present = call.find(id, hold);
        Optional<String> tag = present.map(Item::tag);
        onThisState = tag.isPresent() && tag.equals(seen) ? onThisState + 1 : 0;
        seen = tag;
        return attempt.apply(call, present);
    }
}
