package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.write.DuplicateFinder;
import dev.lamina.internal.write.PendingWrite;
import dev.lamina.resource.Limit;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Trait;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;

/** Creates one item, or many at once. */
public final class CreateItems {
    private CreateItems() {}

    /** @param bulk whether the caller sent an array, so that the paths of issues start with an index */
    public static List<Answer> create(Call asked, List<? extends Value> documents, boolean bulk) {
        Call call = asked.inAllowedMode(Mode.CREATE);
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
        PendingWrite pending = validate(call, documents, bulk, false);
        try {
            return ReadItems.ifListAllows(
                    call, call.graph().nodes().values(), inside -> store(inside, pending, projection));
        } catch (DuplicateException refusal) {
            throw DuplicateFinder.explain(call, refusal, false, bulk);
        }
    }

    private static PendingWrite validate(Call call, List<? extends Value> documents, boolean bulk, boolean rehearsal) {
        PendingWrite pending = new PendingWrite(call, rehearsal);
        ObjectValue fixed = call.scope().fixed();
        for (int i = 0; i < documents.size(); i++) {
            pending.add(
                    bulk ? Integer.toString(i) : "",
                    documents.get(i),
                    null,
                    call.presetFields(documents.get(i), fixed),
                    PatchOrigins.NONE);
        }
        return pending;
    }

    static List<Answer> store(Call call, PendingWrite pending, Projection projection) {
        return pending.store(call, projection, (inside, items) -> {
            List<Item> stored = items.isEmpty() ? items : inside.storer().insert(inside.context(), items);
            pending.confirmInsert(inside, items);
            return AnswerBuilder.of(inside, projection, stored, Answer.Outcome.CREATED);
        });
    }
}
