package dev.lamina.resource;

import dev.lamina.Internal;
import java.time.Duration;
import java.util.Optional;

/**
 * Says what happens to softly deleted items. With these rules, callers who may delete can also list and purge them. It is
 * immutable.
 */
public final class SoftDeleteRules {
    /** Keeps a deleted item, with its unique values, until it is purged. */
    public static final SoftDeleteRules DEFAULT = new SoftDeleteRules(Optional.empty(), false);

    private static final Duration LONGEST = Duration.ofDays(365_000);

    private final Optional<Duration> keep;
    private final boolean releasesUnique;

    private SoftDeleteRules(Optional<Duration> keep, boolean releasesUnique) {
        this.keep = keep;
        this.releasesUnique = releasesUnique;
    }

    /** Makes the sweep purge an item once it has been deleted for this long. */
    public SoftDeleteRules keep(Duration time) {
        if (time.toMillis() < 1 || time.compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException("must be from a millisecond to " + LONGEST.toDays() + " days");
        }
        return new SoftDeleteRules(Optional.of(time), releasesUnique);
    }

    @Internal
    public Optional<Duration> keep() {
        return keep;
    }

    /** Lets other items take a deleted item's unique values. It cannot be restored while they are taken. */
    public SoftDeleteRules releaseUnique() {
        return new SoftDeleteRules(keep, true);
    }

    @Internal
    public boolean releasesUnique() {
        return releasesUnique;
    }
}
