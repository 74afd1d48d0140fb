package dev.lamina.internal.usecase;

import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;

/** Counts the items of one answer. */
final class Budget {
    private final Limits limits;
    private long left;

    Budget(Limits limits) {
        this.limits = limits;
        this.left = limits.of(Limit.ANSWER_ITEMS);
    }

    void spend() {
        if (--left < 0) {
            throw LaminaException.invalidParameters(
                    Issues.of("fields", "the answer's items would be " + limits.refusal(Limit.ANSWER_ITEMS)));
        }
    }
}
