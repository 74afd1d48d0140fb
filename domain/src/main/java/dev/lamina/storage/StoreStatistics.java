package dev.lamina.storage;

import dev.lamina.Internal;
import java.time.Duration;
import java.util.List;

/** Holds statistics on the calls to the stores since the start, and on their connection pools now. */
@Internal
public record StoreStatistics(List<Calls> calls, List<Pool> pools) {
    /** @param operation the name of a method of {@link Storer} */
    public record Calls(String resource, String operation, long count, Duration time) {}

    /** @param waiting the calls that have no connection yet */
    public record Pool(String store, int size, int busy, int waiting) {}
}
