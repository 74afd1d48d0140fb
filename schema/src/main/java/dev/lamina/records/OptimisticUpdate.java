package dev.lamina.records;

import dev.lamina.Internal;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.Deadline;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Implements {@link TypedResource#update} for the local and the remote resource. */
@Internal
public final class OptimisticUpdate {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private OptimisticUpdate() {}

    public static <T> Tagged<T> run(
            TypedResource<T> resource, Function<T, ObjectValue> write, Object id, UnaryOperator<T> change) {
        Deadline deadline = Deadline.after(PATIENCE);
        for (int tries = 0; ; tries++) {
            Tagged<T> present = resource.read(id);
            T before = present.value();
            Patch patch = between(write.apply(before), write.apply(change.apply(before)));
            try {
                return resource.patch(id, patch, Options.options().ifMatch(present.tag()));
            } catch (LaminaException failure) {
                if (failure.failure() != Failure.PRECONDITION_FAILED) {
                    throw failure;
                }
            }
            deadline.backOff(tries);
        }
    }

    private static Patch between(ObjectValue before, ObjectValue after) {
        List<Value> operations = new ArrayList<>();
        before.members().keySet().stream()
                .filter(key -> !after.has(key))
                .forEach(key -> operations.add(ObjectValue.of("op", "remove", "path", Patch.pointer(key))));
        after.members().forEach((key, value) -> {
            if (!value.equals(before.find(key))) {
                operations.add(ObjectValue.of("op", "add", "path", Patch.pointer(key), "value", value));
            }
        });
        return new Patch.Operations(operations);
    }
}
