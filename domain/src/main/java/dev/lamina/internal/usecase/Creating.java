package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.plan.Projection;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Lineage;
import dev.lamina.shape.Trait;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;

/** Creates one item, or many at once. */
public final class Creating {
    private Creating() {}

    /** @param bulk the caller sent an array, so the paths of issues start with an index */
    public static List<Answer> create(Call asked, List<? extends Value> documents, boolean bulk) {
        Call call = asked.as(Mode.CREATE);
        Projection projection = call.projection();
        if (documents.size() > call.limits().of(Limit.BULK_ITEMS)) {
            throw new LaminaException(
                    Failure.TOO_LARGE, "The number of items is " + call.limits().refusal(Limit.BULK_ITEMS));
        }
        call.requireAncestors();
        // Hashing passwords is slow, so it is done neither for a body that will be refused, nor inside a transaction.
        if (documents.size() > 1 && call.node().shape().contains(shape -> shape.is(Trait.HIDDEN))) {
            validate(call, documents, bulk, true).requireValid();
        }
        Submission submission = validate(call, documents, bulk, false);
        try {
            return Reading.ifListAllows(
                    call, call.graph().nodes().values(), inside -> store(inside, submission, projection));
        } catch (DuplicateException refusal) {
            throw Duplicates.explain(call, refusal, false, bulk);
        }
    }

    private static Submission validate(Call call, List<? extends Value> documents, boolean bulk, boolean rehearsal) {
        Submission submission = new Submission(call, rehearsal);
        ObjectValue fixed = call.scope().fixed();
        for (int i = 0; i < documents.size(); i++) {
            submission.add(
                    bulk ? Integer.toString(i) : "",
                    documents.get(i),
                    null,
                    call.fixed(documents.get(i), fixed),
                    Lineage.NONE);
        }
        return submission;
    }

    static List<Answer> store(Call call, Submission submission, Projection projection) {
        return submission.store(call, projection, (inside, items) -> {
            List<Item> stored = items.isEmpty() ? items : inside.storer().insert(inside.context(), items);
            submission.confirmInsert(inside);
            return Answers.of(inside, projection, stored, Answer.Outcome.CREATED);
        });
    }
}
