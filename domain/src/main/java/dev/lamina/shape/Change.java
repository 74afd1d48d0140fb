package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A write, as a validator sees it.
 *
 * @param sent the whole document as the caller wants to see it; for a patch, the patched one
 * @param stored the present document; null when the item is new
 * @param fixed members that the address decides: the id, and a sub-resource's parent
 * @param rehearsal only the issues are wanted, so passwords need not be hashed
 */
@Internal
public record Change(
        ObjectValue sent,
        @Nullable ObjectValue stored,
        ObjectValue fixed,
        Lineage lineage,
        Instant now,
        boolean rehearsal,
        Set<Leave> leaves) {
    /** What a write may do that a caller's otherwise may not. */
    public enum Leave {
        /** The store gives the id. */
        NO_ID,
        /** It brings data back as it was exported: read-only fields and password hashes are taken, and dependencies are not asked. */
        RESTORE
    }

    public Change(
            ObjectValue sent,
            @Nullable ObjectValue stored,
            ObjectValue fixed,
            Lineage lineage,
            Instant now,
            boolean rehearsal) {
        this(sent, stored, fixed, lineage, now, rehearsal, Set.of());
    }

    public boolean may(Leave leave) {
        return leaves.contains(leave);
    }
}
