package dev.lamina.internal.usecase;

import dev.lamina.ApiOutline;
import dev.lamina.call.Answer;
import dev.lamina.call.Options;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.answer.EntityTags;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.write.DocumentLimits;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.Action;
import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Validator;
import dev.lamina.shape.WriteInput;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs a custom action. */
public final class RunAction implements Action.Invocation {
    private final Call call;
    private final ObjectValue input;
    private Optional<Item> item;

    private RunAction(Call call, ObjectValue input, Optional<Item> item) {
        this.call = call;
        this.input = input;
        this.item = item;
    }

    /** @param givenId empty for an action on the collection */
    public static Optional<ObjectValue> run(Call asked, Optional<Value> givenId, String name, ObjectValue sent) {
        ApiOutline.Operation operation = asked.node().operations().get(name);
        if (operation == null || operation.action().onItem() != givenId.isPresent()) {
            throw LaminaException.notFound();
        }
        Call call = asked.admitted(operation.action().mode());
        if (givenId.isEmpty()
                && call.stores()
                        .store(call.node())
                        .access()
                        .filter(access -> !access.grants(call.context()))
                        .isPresent()) {
            throw call.context().caller().refusal("No access rule of " + call.node() + " allows " + name);
        }
        Projection projection = call.projection();
        call.requireAncestors();
        return call.transaction(call.graph().nodes().values(), inside -> {
            Optional<Item> item = givenId.map(id -> inside.find(call.scope().existingId(id), Query.Hold.EXCLUSIVE)
                    .orElseThrow(LaminaException::notFound));
            item.ifPresent(found -> EntityTags.checkWrite(call.options().preconditions(), item));
            RunAction acting = new RunAction(inside, input(inside, operation, sent), item);
            ObjectValue result = operation.action().handler().run(acting);
            if (operation.output().isPresent()) {
                return Optional.of(output(inside, operation.output().get(), result));
            }
            // The item is read again, because the handler may have changed it, or the caller may no longer be allowed
            // to see it.
            return item.flatMap(before -> inside.withContext(inside.context().related(Mode.READ))
                            .find(before.id(), Query.Hold.NONE))
                    .map(after -> AnswerBuilder.of(inside, projection, after, Answer.Outcome.CHANGED)
                            .document());
        });
    }

    private static ObjectValue input(Call call, ApiOutline.Operation operation, ObjectValue sent) {
        Issues issues = new Issues();
        DocumentLimits.requireShallow(sent, call.limits());
        ObjectValue valid = operation
                .input()
                .map(validator -> validator.validate(change(call, sent), issues))
                .orElse(ObjectValue.EMPTY);
        if (operation.input().isEmpty()) {
            sent.members().keySet().forEach(key -> issues.add(key, "invalid field"));
        }
        DocumentLimits.checkTexts(valid, issues);
        if (!issues.isEmpty()) {
            throw LaminaException.invalidDocument(issues);
        }
        return valid;
    }

    private static ObjectValue output(Call call, Validator validator, @Nullable ObjectValue result) {
        Issues issues = new Issues();
        ObjectValue given = Objects.requireNonNullElse(result, ObjectValue.EMPTY);
        ObjectValue valid = validator.validate(
                new WriteInput(
                        given, null, given, PatchOrigins.NONE, call.clock().instant(), true),
                issues);
        if (!issues.isEmpty()) {
            throw new IllegalStateException("an action's result does not fit its output schema: " + issues.asMap());
        }
        return Forms.visible(validator.shape(), valid).asObject();
    }

    private static WriteInput change(Call call, ObjectValue sent) {
        return new WriteInput(
                sent, null, ObjectValue.EMPTY, PatchOrigins.NONE, call.clock().instant(), false);
    }

    @Override
    public Context context() {
        return call.context();
    }

    @Override
    public ObjectValue input() {
        return input;
    }

    @Override
    public ObjectValue item() {
        return item.orElseThrow(() -> new IllegalStateException("an action on a collection has no item"))
                .document();
    }

    @Override
    public void change(ObjectValue fields) {
        Value id = item().get("id");
        UpdateItem.set(call.admitted(Mode.UPDATE).with(Options.options()), id, fields);
        item = call
                .stores()
                .store(call.node())
                .base()
                .list(call.context(), Query.where(Filter.in(FieldPath.ID, List.of(id))))
                .stream()
                .findFirst();
    }
}
