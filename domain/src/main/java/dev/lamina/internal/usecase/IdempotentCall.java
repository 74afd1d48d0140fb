package dev.lamina.internal.usecase;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.SystemResources;
import dev.lamina.internal.write.ExpirySweep;
import dev.lamina.model.Query;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.JsonText;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Runs work at most once for each idempotency key of a caller. The key is claimed in the work's own transaction. So a
 * concurrent repeat waits for the outcome, and a crash keeps either both the claim and the work or neither. Work that
 * fails leaves the key free.
 */
public final class IdempotentCall {
    private static final Duration KEPT = Duration.ofHours(24);

    private IdempotentCall() {}

    /** @param call a call on the system resource that holds the stored answers */
    public static String run(Call call, String key, String request, Function<Context, String> work) {
        Caller caller = call.context().caller();
        // Callers without a subject are told apart by all their claims.
        Value who = caller.subject() instanceof NullValue ? caller.claims() : caller.subject();
        Value id = Value.of(Texts.digest(JsonText.DIGESTED.of(
                Value.from(Arrays.asList(caller.standing(), caller.claims().find("iss"), who, key)))));
        // The key is not stored, so including it in the digest keeps anyone from guessing a password in the request.
        // The answer depends on the caller's roles, so a repeat with other roles counts as a different request.
        Value roles = Value.from(caller.roles().stream().sorted().toList());
        ObjectValue claim = ObjectValue.of(
                "id",
                id,
                "request",
                Texts.digest(JsonText.DIGESTED.quote(key) + JsonText.DIGESTED.of(roles) + request));
        Storer answers = call.storer();
        for (int tries = 0; ; tries++) {
            Optional<ObjectValue> known = call.find(id, Query.Hold.NONE).map(Item::document);
            if (known.isPresent() && !known.get().get("request").equals(claim.get("request"))) {
                throw new LaminaException(
                        Failure.IDEMPOTENCY_KEY_REUSED, "This Idempotency-Key was used for another request");
            }
            if (known.isPresent() && known.get().has("answer")) {
                return known.get().get("answer").asString();
            }
            if (known.isEmpty()) {
                try {
                    return call.transaction(
                            call.graph().nodes().values(), inside -> first(inside, answers, claim, work));
                } catch (DuplicateException rival) {
                    if (!rival.layout().name().equals(SystemResources.ANSWERS)) {
                        throw rival;
                    }
                }
            }
            call.context().deadline().backOff(tries);
        }
    }

    private static String first(Call call, Storer answers, ObjectValue claim, Function<Context, String> work) {
        Context context = call.context();
        // Without transactions a crash can leave a claim behind, so a claim expires some time after its call's
        // deadline.
        Item claimed = Item.unstamped(claim.with(
                "until",
                call.clock().instant().plus(context.deadline().remaining().multipliedBy(2))));
        ExpirySweep.deleteExpiredConflicts(call, List.of(claimed));
        Item stored = answers.insert(context, List.of(claimed)).getFirst();
        String answer;
        try {
            answer = work.apply(context);
        } catch (LaminaException failure) {
            if (!call.stores().haveTransactions(List.of(call.node()))
                    && failure.failure().status() < Failure.INTERNAL.status()) {
                answers.delete(context, call.scope().item(stored.id()));
            }
            throw failure;
        }
        answers.replace(
                context,
                stored.with(claim.with("answer", answer)
                        .with("until", call.clock().instant().plus(KEPT))),
                stored.unchanged());
        return answer;
    }
}
