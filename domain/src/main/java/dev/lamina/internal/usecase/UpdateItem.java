package dev.lamina.internal.usecase;

import dev.lamina.call.Answer;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.call.ItemSchemas;
import dev.lamina.internal.patch.PatchResult;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.serial.SerialIds;
import dev.lamina.internal.write.DocumentLimits;
import dev.lamina.internal.write.DuplicateFinder;
import dev.lamina.internal.write.OptimisticRetry;
import dev.lamina.internal.write.PendingWrite;
import dev.lamina.model.Query;
import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Validator;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;

/** Replaces or patches an item. A put creates the item if it does not exist, unless ids are serial. */
public final class UpdateItem {
    private static final int UNSEEN_REFUSALS = 3;

    private UpdateItem() {}

    public static Answer put(Call asked, Value givenId, ObjectValue document) {
        Call call = admitCreateOrReplace(asked);
        Projection projection = call.projection();
        call.requireAncestors();
        Value id = newId(call, givenId);
        ObjectValue fixed = call.scope().fixed().with("id", id);
        AtomicInteger refusals = new AtomicInteger();
        return run(call, id, (attempt, present) -> {
            Call allowed = attempt.inAllowedMode(present.isPresent() ? Mode.REPLACE : Mode.CREATE);
            EntityTags.checkWrite(call.options().preconditions(), present);
            if (present.isEmpty() && SerialIds.isSerial(call.node())) {
                throw new LaminaException(
                        Failure.NOT_FOUND,
                        "No item has this id. The ids of " + call.node()
                                + " are serial, so create the item without an id");
            }
            PendingWrite pending = new PendingWrite(allowed, false);
            pending.add(
                    "",
                    document,
                    present.map(Item::document).orElse(null),
                    present.isPresent() ? fixed : allowed.presetFields(document, fixed),
                    PatchOrigins.NONE);
            return present.isPresent()
                    ? replace(allowed, pending, projection, present.get())
                    : create(allowed, id, pending, projection, refusals);
        });
    }

    public static Answer patch(Call asked, Value givenId, Patch patch) {
        Call call = asked.inAllowedMode(Mode.UPDATE);
        Projection projection = call.projection();
        call.requireAncestors();
        Value id = call.scope().existingId(givenId);
        ObjectValue fixed = call.scope().fixed().with("id", id);
        Value body = switch (patch) {
            case Patch.Fields fields -> fields.fields();
            case Patch.Merge merge -> merge.patch();
            case Patch.Operations operations -> new ListValue(operations.operations());
        };
        DocumentLimits.requireShallow(body, call.limits());
        return run(call, id, (attempt, present) -> {
            Item item = present.orElseThrow(LaminaException::notFound);
            EntityTags.checkWrite(call.options().preconditions(), present);
            Validator schema = ItemSchemas.toChange(attempt, item.document());
            PatchResult patched = PatchResult.apply(
                    patch,
                    schema.shape(),
                    item.document(),
                    call.limits(),
                    call.context().deadline());
            DocumentLimits.requireSmall(patched.value(), item.document(), call.limits());
            PendingWrite pending = new PendingWrite(attempt, false);
            pending.add(schema, "", patched.value(), item.document(), fixed, patched);
            return replace(attempt, pending, projection, item);
        });
    }

    /** Sets fields on behalf of an action, including those that a caller could not write. */
    static void set(Call call, Value id, ObjectValue fields) {
        if (!call.node().shape().fields().keySet().containsAll(fields.members().keySet()) || fields.has("id")) {
            throw new IllegalArgumentException("not all of these can be set in " + call.node() + ": "
                    + fields.members().keySet());
        }
        ObjectValue fixed = ObjectValue.builder()
                .putAll(fields.members())
                .putAll(call.scope().fixed().with("id", id).members())
                .build();
        run(call, id, (attempt, present) -> {
            Item item = present.orElseThrow(LaminaException::notFound);
            PendingWrite pending = new PendingWrite(attempt, false);
            ObjectValue others = Forms.visible(call.node().shape(), item.document())
                    .asObject()
                    .map((key, value) -> fixed.has(key) ? null : value);
            pending.add(
                    call.node().validator(),
                    "",
                    others,
                    item.document(),
                    fixed,
                    PatchOrigins.ofTopLevel(others, item.document()));

            return replace(attempt, pending, call.projection(), item);
        });
    }

    /**
     * We learn whether a PUT creates or replaces only after the lookup, so either mode admits it. The lookup always
     * runs in the replace mode.
     */
    private static Call admitCreateOrReplace(Call asked) {
        try {
            return asked.inAllowedMode(Mode.REPLACE);
        } catch (LaminaException notReplacing) {
            if (!asked.node().allows(Mode.CREATE)) {
                throw notReplacing;
            }
            return asked.inAllowedMode(Mode.CREATE).withContext(asked.context().mode(Mode.REPLACE));
        }
    }

    private static Value newId(Call call, Value given) {
        try {
            return call.scope().parseId(given);
        } catch (InvalidValueException wrong) {
            throw LaminaException.invalidDocument(Issues.of("id", wrong.issue()));
        }
    }

    private static Answer run(Call call, Value id, BiFunction<Call, Optional<Item>, Optional<Answer>> attempt) {
        try {
            return OptimisticRetry.run(call, id, attempt);
        } catch (DuplicateException refusal) {
            throw DuplicateFinder.explain(call, refusal, true, false);
        }
    }

    private static Optional<Answer> replace(Call call, PendingWrite pending, Projection projection, Item present) {
        return pending.store(
                call,
                projection,
                (inside, items) -> inside.storer()
                        .replace(inside.context(), items.getFirst(), present.unchanged())
                        .map(stored -> AnswerBuilder.of(inside, projection, stored, Answer.Outcome.CHANGED)));
    }

    /**
     * Returns nothing, so that the write is retried, if another writer has just created the item or has created and
     * deleted it.
     */
    private static Optional<Answer> create(
            Call call, Value id, PendingWrite pending, Projection projection, AtomicInteger refusals) {
        try {
            return Optional.of(CreateItems.store(call, pending, projection).getFirst());
        } catch (DuplicateException refusal) {
            // A duplicate-key error aborts the transaction, so we cannot retry inside it. If the item still cannot be
            // found, its id belongs to another parent's item or to a hidden one.
            Call asNextTry = call.withContext(call.context().mode(Mode.REPLACE));
            if (call.context().isInTransaction()
                    || (asNextTry.find(id, Query.Hold.NONE).isEmpty()
                            && refusals.incrementAndGet() > UNSEEN_REFUSALS)) {
                throw DuplicateFinder.explain(call, refusal, false, false);
            }
            return Optional.empty();
        }
    }
}
