package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.plan.Projection;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Lineage;
import dev.lamina.storage.DuplicateException;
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
        try {
            return Reading.ifListAllows(
                    call, call.graph().nodes().values(), inside -> insert(inside, documents, bulk, projection));
        } catch (DuplicateException refusal) {
            throw Duplicates.explain(call, refusal, false, bulk);
        }
    }

    private static List<Answer> insert(
            Call call, List<? extends Value> documents, boolean bulk, Projection projection) {
        Submission submission = new Submission(call);
        ObjectValue fixed = call.scope().fixed();
        for (int i = 0; i < documents.size(); i++) {
            submission.add(bulk ? Integer.toString(i) : "", documents.get(i), null, fixed, Lineage.NONE);
        }
        return store(submission, projection);
    }

    static List<Answer> store(Submission submission, Projection projection) {
        return submission.store(
                projection,
                (inside, items) -> items.isEmpty()
                        ? List.of()
                        : Answers.of(
                                inside,
                                projection,
                                inside.storer().insert(inside.context(), items),
                                Answer.Outcome.CREATED));
    }
}
