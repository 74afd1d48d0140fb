package dev.lamina.shape;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Describes a write to a validator.
 *
 * @param sent the whole document as the caller wants it; for a patch, the patched document
 * @param stored the current document; null when the item is new
 * @param fixed the fields that the URL sets, which are the id and a sub-resource's parent
 * @param dryRun whether only the issues are wanted, so that passwords need not be hashed
 */
@Internal
public record WriteInput(
        ObjectValue sent,
        @Nullable ObjectValue stored,
        ObjectValue fixed,
        PatchOrigins patchOrigins,
        Instant now,
        boolean dryRun,
        Set<Exemption> exemptions) {
    /** Lists the exemptions from validation that a write can have. */
    public enum Exemption {
        /** The id may be missing, because the store generates it. */
        NO_ID,
        /**
         * The write restores exported data. Read-only fields and password hashes are accepted, and dependencies are not
         * checked.
         */
        RESTORE
    }

    public WriteInput(
            ObjectValue sent,
            @Nullable ObjectValue stored,
            ObjectValue fixed,
            PatchOrigins patchOrigins,
            Instant now,
            boolean dryRun) {
        this(sent, stored, fixed, patchOrigins, now, dryRun, Set.of());
    }

    public boolean may(Exemption exemption) {
        return exemptions.contains(exemption);
    }
}
