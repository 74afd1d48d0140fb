package dev.lamina.storage;

import dev.lamina.Internal;
import java.time.Duration;
import java.util.List;

/** What the stores have been asked since the start, and how busy they are now. */
@Internal
public record Usage(List<Calls> calls, List<Pool> pools) {
    /** @param operation the name of a method of {@link Storer} */
    public record Calls(String resource, String operation, long count, Duration time) {}

    /** @param waiting the calls that have no connection yet */
    public record Pool(String store, int size, int busy, int waiting) {}
}
