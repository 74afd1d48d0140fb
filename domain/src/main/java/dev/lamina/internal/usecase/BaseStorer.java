package dev.lamina.internal.usecase;
import java.util.Optional;
import java.time.Clock;
import dev.lamina.storage.Storage;
import java.time.Duration;
import dev.lamina.internal.graph.Node;
import dev.lamina.storage.Storer;

/**
 * Opens the storer of one resource, beneath all middleware.
 *
 * @param storer the adapter's storer, with its calls timed and its writes stamped
 * @param lazy present when the adapter's storer is opened only at its first use
 */
record BaseStorer(
        Storage storage,
        Storer storer,
        Timing timing,
        Optional<Deferred> lazy,
        boolean mayHoldDeleted,
        LooseText looseText) {
    /** Opens the storer now, and finds out whether it holds softly deleted items. */
    static BaseStorer open(Node node, Storage storage, Clock clock, Duration slow) {
        Storer opened = storage.open(node.layout());
        return around(opened, Optional.empty(), DeletedItems.mayExist(node, storage, opened), storage, clock, slow);
    }

    /** Opens the storer at its first use. Until then we must assume that a resource of ours holds deleted items. */
    static BaseStorer openLazily(Node node, Storage storage, Clock clock, Duration slow) {
        Deferred lazy = new Deferred(storage, node.layout());
        boolean mayHoldDeleted = !node.isCompanion() && node.layout().table().isEmpty();
        return around(lazy, Optional.of(lazy), mayHoldDeleted, storage, clock, slow);
    }

    private static BaseStorer around(
            Storer own, Optional<Deferred> lazy, boolean mayHoldDeleted, Storage storage, Clock clock, Duration slow) {
        Timing timing = new Timing(own, slow);
        return new BaseStorer(
                storage, new Stamping(storage, timing, clock), timing, lazy, mayHoldDeleted, new LooseText(own.looseFields()));
    }

    boolean isOpen() {
        return lazy.map(Deferred::isOpen).orElse(true);
    }
}
