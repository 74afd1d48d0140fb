package dev.lamina.internal.store;

import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;

/**
 * Opens the storer of one resource, beneath all middleware.
 *
 * @param storer the adapter's storer, with its calls timed, its writes stamped, and its {@link KeyLayers}
 * @param lazy present when the adapter's storer is opened only at its first use
 */
record BaseStorer(
        Storage storage,
        Storer storer,
        TimingStorer timing,
        Optional<LazyStorer> lazy,
        boolean mayHoldDeleted,
        LooseTextComparison looseText) {
    /** Opens the storer now, and finds out whether it holds softly deleted items. */
    static BaseStorer open(ResourceNode node, Storage storage, KeyLayers keys, Clock clock, Duration slow) {
        Storer opened = storage.open(keys.layoutOf(node));
        // While this server runs, a migration may move deleted items here from a former name.
        boolean mayHoldDeleted = SoftDeleteDetector.mayExist(node, storage, opened)
                || (SoftDeleteDetector.canHaveSoftDelete(node)
                        && !node.formerPaths().isEmpty());
        return around(opened, Optional.empty(), mayHoldDeleted, storage, keys, clock, slow);
    }

    /** Opens the storer at its first use. Until then we must assume that a resource of ours holds deleted items. */
    static BaseStorer openLazily(ResourceNode node, Storage storage, KeyLayers keys, Clock clock, Duration slow) {
        LazyStorer lazy = new LazyStorer(storage, keys.layoutOf(node));
        return around(lazy, Optional.of(lazy), SoftDeleteDetector.canHaveSoftDelete(node), storage, keys, clock, slow);
    }

    private static BaseStorer around(
            Storer own,
            Optional<LazyStorer> lazy,
            boolean mayHoldDeleted,
            Storage storage,
            KeyLayers keys,
            Clock clock,
            Duration slow) {
        TimingStorer timing = new TimingStorer(own, slow);
        return new BaseStorer(
                storage,
                keys.wrap(new StampingStorer(storage, timing, clock)),
                timing,
                lazy,
                mayHoldDeleted,
                new LooseTextComparison(own.looseFields()));
    }

    boolean isOpen() {
        return lazy.map(LazyStorer::isOpen).orElse(true);
    }
}
