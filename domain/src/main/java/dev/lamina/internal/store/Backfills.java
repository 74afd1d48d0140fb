package dev.lamina.internal.store;

import static java.util.Objects.requireNonNull;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
import dev.lamina.shape.StoredForm;
import dev.lamina.storage.Index;
import dev.lamina.storage.Maintenance;
import dev.lamina.value.Texts;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a query that needs keys or words which some stored items may lack. It follows the recorded form, so a running server
 * notices both the end of a migration, and the start of a writer whose definition does not derive these values.
 */
final class Backfills {
    private static final System.Logger LOG = System.getLogger(Backfills.class.getName());
    private static final Duration WHILE_PENDING = Duration.ofMillis(200);
    private static final Duration WHILE_COMPLETE = Duration.ofSeconds(1);
    private static final Duration LONGEST_TRUST = Duration.ofSeconds(3);

    /** The caller may hold the pool's last connection, so it does not wait for the read for ever. */
    private static final Duration LONGEST_WAIT = Duration.ofMillis(500);

    /** @param awaited completes when requests need no longer wait for the read */
    private record Reading(long startedAt, CompletableFuture<Boolean> ended, CompletableFuture<Boolean> awaited) {}

    private final ResourceNode node;
    private final Maintenance maintenance;
    private final Map<String, String> keySteps;
    private final Optional<String> wordStep;

    /** Holds the names of the steps that are not recorded. */
    private volatile Set<String> pending;

    private volatile @Nullable Reading latest;

    Backfills(ResourceNode node, Maintenance maintenance) {
        this.node = node;
        this.maintenance = maintenance;
        this.keySteps = node.derived().keys().steps();
        this.wordStep = node.derived().storesWords()
                ? Optional.of(node.derived().search().step())
                : Optional.empty();
        this.pending = missingFrom(StoredForm.NONE);
    }

    /** Reads the recorded form at the start. */
    void start() {
        read();
        latest = new Reading(
                System.nanoTime(), CompletableFuture.completedFuture(true), CompletableFuture.completedFuture(true));
    }

    private void read() {
        pending = missingFrom(
                maintenance.form(node.path()).map(StoredForm::fromJson).orElse(StoredForm.NONE));
    }

    private Set<String> missingFrom(StoredForm form) {
        Set<String> missing = new HashSet<>();
        wordStep.filter(step -> !form.steps().contains(step)).ifPresent(missing::add);
        keySteps.forEach((name, step) -> {
            if (!form.fields().getOrDefault(name, StoredForm.NONE).steps().contains(step)) {
                missing.add(step);
            }
        });
        return missing;
    }

    boolean lacksKeysOf(FieldPath path) {
        return isPending(requireNonNull(keySteps.get(node.derived().keys().stepName(path))));
    }

    boolean lacksKeysOf(Index index) {
        return index.keyedPaths().stream().anyMatch(this::lacksKeysOf);
    }

    void requireKeysOf(FieldPath path) {
        if (lacksKeysOf(path)) {
            throw refusal("The field " + Texts.quote(path.unkeyed().keys().getFirst()) + " of " + node
                    + " cannot be compared");
        }
    }

    void requireWords() {
        if (wordStep.filter(this::isPending).isPresent()) {
            throw refusal("The items of " + node + " cannot be searched");
        }
    }

    private boolean isPending(String step) {
        Reading reading = latest;
        (reading == null || isDue(reading) ? readAgain() : reading).awaited().join();
        return pending.contains(step);
    }

    private boolean isDue(Reading reading) {
        return System.nanoTime() - reading.startedAt() >= (pending.isEmpty() ? WHILE_COMPLETE : WHILE_PENDING).toNanos()
                && reading.ended().isDone();
    }

    private synchronized Reading readAgain() {
        Reading reading = latest;
        if (reading == null || isDue(reading)) {
            CompletableFuture<Boolean> ended = new CompletableFuture<>();
            Thread.startVirtualThread(() -> {
                try {
                    read();
                } catch (StartException | LaminaException unavailable) {
                    // The request that asked will meet the same failure, and report it.
                    LOG.log(System.Logger.Level.DEBUG, "The recorded form of {0} could not be read", node);
                } finally {
                    ended.complete(true);
                }
            });
            // A busy server reads ahead, so that its requests never wait.
            boolean isRecent = reading != null
                    && pending.isEmpty()
                    && System.nanoTime() - reading.startedAt() < LONGEST_TRUST.toNanos();
            reading = new Reading(
                    System.nanoTime(),
                    ended,
                    isRecent
                            ? CompletableFuture.completedFuture(false)
                            : ended.copy().completeOnTimeout(false, LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS));
            latest = reading;
        }
        return reading;
    }

    private static LaminaException refusal(String what) {
        return new LaminaException(
                Failure.UNSUPPORTED, what + " until the stored items have been migrated; run \"lamina migrate\"");
    }
}
