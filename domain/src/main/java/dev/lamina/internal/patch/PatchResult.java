package dev.lamina.internal.patch;

import dev.lamina.call.Patch;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Deadline;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** Holds a patched document, and which stored value each of its parts came from. */
public final class PatchResult implements PatchOrigins {
    private final IdentityHashMap<Value, Value> origins = new IdentityHashMap<>();
    private final IdentityHashMap<Value, MutableValue.Members> objects = new IdentityHashMap<>();
    private final Limits limits;
    private final Value value;

    PatchResult(MutableValue mutable, Limits limits) {
        this.limits = limits;
        this.value = freeze(mutable, 1);
    }

    /** @throws LaminaException when the patch cannot be applied */
    public static PatchResult apply(Patch patch, Shape shape, ObjectValue stored, Limits limits, Deadline deadline) {
        MutableValue.Members document = (MutableValue.Members) MutableValue.of(Forms.visible(shape, stored), stored);
        MutableValue result = switch (patch) {
            case Patch.Fields fields -> {
                fields.fields().members().forEach((key, member) -> document.members.put(key, MutableValue.of(member)));
                yield document;
            }
            case Patch.Merge merge -> merge(document, merge.patch());
            case Patch.Operations operations ->
                new JsonPatch(document, shape, limits, deadline).apply(operations.operations());
        };
        if (!(result instanceof MutableValue.Members members)) {
            throw LaminaException.invalidDocument(Issues.of("", "not an object"));
        }
        members.members.remove(FieldPath.TAG.toString());
        return new PatchResult(members, limits);
    }

    private static MutableValue merge(@Nullable MutableValue target, Value patch) {
        if (!(patch instanceof ObjectValue changes)) {
            return MutableValue.of(patch);
        }
        MutableValue.Members merged =
                target instanceof MutableValue.Members members ? members : new MutableValue.Members();
        merged.partial = !(target instanceof MutableValue.Members);
        changes.members().forEach((key, change) -> {
            if (change instanceof NullValue) {
                merged.remove(key);
            } else {
                merged.members.put(key, merge(merged.members.get(key), change));
            }
        });
        return merged;
    }

    public Value value() {
        return value;
    }

    @Override
    public @Nullable Value origin(Value sent) {
        return origins.get(sent);
    }

    @Override
    public boolean removed(ObjectValue sent, String key) {
        MutableValue.Members mutable = objects.get(sent);
        return !sent.has(key) && mutable != null && mutable.removed.contains(key);
    }

    @Override
    public boolean isPartial(ObjectValue sent) {
        MutableValue.Members mutable = objects.get(sent);
        return mutable != null && mutable.partial;
    }

    private Value freeze(MutableValue mutable, int depth) {
        if (depth > limits.of(Limit.BODY_DEPTH) && !(mutable instanceof MutableValue.Leaf)) {
            throw limits.tooDeep();
        }
        return switch (mutable) {
            case MutableValue.Leaf leaf -> leaf.value();
            case MutableValue.Elements list ->
                remember(
                        new ListValue(list.elements.stream()
                                .map(element -> freeze(element, depth + 1))
                                .toList()),
                        list.origin);
            case MutableValue.Members object -> {
                ObjectValue.Builder builder = ObjectValue.builder();
                object.members.forEach((key, member) -> builder.put(key, freeze(member, depth + 1)));
                ObjectValue frozen = builder.build();
                objects.put(frozen, object);
                yield remember(frozen, object.origin);
            }
        };
    }

    private Value remember(Value frozen, @Nullable Value origin) {
        if (origin != null) {
            origins.put(frozen, origin);
        }
        return frozen;
    }
}
