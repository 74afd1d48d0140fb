package dev.lamina.internal.store;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.shape.StoredForm;
import dev.lamina.storage.Maintenance;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Refuses a query that needs keys or words which some stored items may still lack. It learns from the recorded form that a migration
 * has added them, so a running server needs no restart.
 */
final class Backfills {
    private static final long RECHECK_NANOS = Duration.ofMillis(200).toNanos();

    private final ResourceNode node;
    private final Maintenance maintenance;
    private final Map<String, String> keySteps;

    /** Holds the names of the steps that are not recorded. */
    private volatile Set<String> pending;

    private volatile long checkedAt = System.nanoTime() - RECHECK_NANOS;

    Backfills(ResourceNode node, Maintenance maintenance) {
        this.node = node;
        this.maintenance = maintenance;
        this.keySteps = node.derived().keys().steps();
        this.pending = StoredForm.union(
                Set.copyOf(keySteps.values()),
                node.derived().storesWords() ? Set.of(node.derived().search().step()) : Set.of());
    }

    /** Reads the recorded form, unless nothing is pending or it has just been read. */
    void recheck() {
        if (pending.isEmpty() || System.nanoTime() - checkedAt < RECHECK_NANOS) {
            return;
        }
        ObjectValue record = maintenance.forms().get(node.path());
        StoredForm form = record == null ? StoredForm.NONE : StoredForm.fromJson(record);
        Set<String> left = new HashSet<>(pending);
        left.removeAll(form.steps());
        keySteps.forEach((name, step) -> {
            if (form.fields().getOrDefault(name, StoredForm.NONE).steps().contains(step)) {
                left.remove(step);
            }
        });
        pending = left;
        checkedAt = System.nanoTime();
    }

    boolean lacksKeysOf(FieldPath path) {
        return !pending.isEmpty()
                && isPending(requireNonNull(keySteps.get(node.derived().keys().stepName(path))));
    }

    void requireKeysOf(FieldPath path) {
        if (lacksKeysOf(path)) {
            throw refusal("The field " + Texts.quote(path.unkeyed().keys().getFirst()) + " of " + node
                    + " cannot be compared");
        }
    }

    void requireWords() {
        if (!pending.isEmpty() && isPending(node.derived().search().step())) {
            throw refusal("The items of " + node + " cannot be searched");
        }
    }

    private boolean isPending(String step) {
        if (pending.contains(step)) {
            recheck();
        }
        return pending.contains(step);
    }

    private static LaminaException refusal(String what) {
        return new LaminaException(
                Failure.UNSUPPORTED, what + " until the stored items have been migrated; run \"lamina migrate\"");
    }
}
