package dev.lamina.shape;

import dev.lamina.Internal;
import java.util.function.Consumer;

/**
 * Says how a migration converts a stored document.
 *
 * @param recorded the form of the stored items, which tells the steps that they have had
 * @param drops whether the members that the definition does not allow are erased
 * @param dryRun whether the result will not be stored, so that passwords need not be hashed
 * @param onBothNames receives the former name of a field that has different values under its two names
 */
@Internal
public record Conversion(StoredForm recorded, boolean drops, boolean dryRun, Consumer<String> onBothNames) {}
