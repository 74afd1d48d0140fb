/** Holds what the writing use cases share: validation, duplicates, optimistic retry, cascades and the expiry sweep. */
@NullMarked
package dev.lamina.internal.write;

import org.jspecify.annotations.NullMarked;
