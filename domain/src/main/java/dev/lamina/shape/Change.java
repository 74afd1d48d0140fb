package dev.lamina.shape;

import dev.lamina.value.ObjectValue;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A write, as a validator sees it.
 *
 * @param sent the whole document as the caller wants to see it; for a patch, the patched one
 * @param stored the present document; null when the item is new
 * @param fixed members that the address decides: the id, and a sub-resource's parent
 * @param rehearsal only the issues are wanted, so passwords need not be hashed
 */
public record Change(
        ObjectValue sent,
        @Nullable ObjectValue stored,
        ObjectValue fixed,
        Lineage lineage,
        Instant now,
        boolean rehearsal) {}
