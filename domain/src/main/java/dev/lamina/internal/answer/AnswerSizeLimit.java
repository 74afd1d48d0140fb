package dev.lamina.internal.answer;

import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;

/** Limits the size of one answer by counting its items and their selected fields. */
final class AnswerSizeLimit {
    private final Limits limits;
    private final long mostFields;
    private long left;
    private long fields;

    AnswerSizeLimit(Limits limits) {
        this.limits = limits;
        this.mostFields = limits.selectedFields();
        this.left = limits.of(Limit.ANSWER_ITEMS);
    }

    void spend() {
        if (--left < 0) {
            throw limits.tooManyItems();
        }
    }

    /** Counts selected fields, because aliases let a short selection repeat one field a thousand times in each item. */
    void spendFields(int selected) {
        fields += selected;
        if (fields > mostFields) {
            throw limits.tooManyFields();
        }
    }
}
