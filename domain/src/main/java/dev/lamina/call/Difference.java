package dev.lamina.call;

import dev.lamina.Internal;

/**
 * Describes a way in which stored items may differ from the definition.
 *
 * @param text one or more sentences, without the last full stop
 */
@Internal
public record Difference(String text, Remedy remedy) {
    /** Says which kind of migration resolves a difference. */
    public enum Remedy {
        MIGRATE,
        DROP
    }
}
