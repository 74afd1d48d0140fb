package dev.lamina.internal.patch;

import dev.lamina.call.Patch;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Lineage;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Deadline;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** The result of a patch, and how it descends from the stored document. */
public final class Patched implements Lineage {
    private final IdentityHashMap<Value, Value> origins = new IdentityHashMap<>();
    private final IdentityHashMap<Value, Draft.Members> objects = new IdentityHashMap<>();
    private final Limits limits;
    private final Value value;

    Patched(Draft draft, Limits limits) {
        this.limits = limits;
        this.value = freeze(draft, 1);
    }

    /** @throws LaminaException when the patch cannot be applied */
    public static Patched apply(Patch patch, Shape shape, ObjectValue stored, Limits limits, Deadline deadline) {
        Draft.Members document = (Draft.Members) Draft.of(Forms.visible(shape, stored), stored);
        Draft result = switch (patch) {
            case Patch.Fields fields -> {
                fields.fields().members().forEach((key, member) -> document.members.put(key, Draft.of(member)));
                yield document;
            }
            case Patch.Merge merge -> merge(document, merge.patch());
            case Patch.Operations operations ->
                new JsonPatch(document, shape, limits, deadline).apply(operations.operations());
        };
        if (!(result instanceof Draft.Members members)) {
            throw LaminaException.invalidDocument(Issues.of("", "not an object"));
        }
        members.members.remove(FieldPath.TAG.toString());
        return new Patched(members, limits);
    }

    private static Draft merge(@Nullable Draft target, Value patch) {
        if (!(patch instanceof ObjectValue changes)) {
            return Draft.of(patch);
        }
        Draft.Members merged = target instanceof Draft.Members members ? members : new Draft.Members();
        merged.partial = !(target instanceof Draft.Members);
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
        Draft.Members draft = objects.get(sent);
        return !sent.has(key) && draft != null && draft.removed.contains(key);
    }

    @Override
    public boolean isPartial(ObjectValue sent) {
        Draft.Members draft = objects.get(sent);
        return draft != null && draft.partial;
    }

    private Value freeze(Draft draft, int depth) {
        if (depth > limits.of(Limit.BODY_DEPTH) && !(draft instanceof Draft.Leaf)) {
            throw limits.tooDeep();
        }
        return switch (draft) {
            case Draft.Leaf leaf -> leaf.value();
            case Draft.Elements list ->
                remember(
                        new ListValue(list.elements.stream()
                                .map(element -> freeze(element, depth + 1))
                                .toList()),
                        list.origin);
            case Draft.Members object -> {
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
