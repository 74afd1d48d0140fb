/** Writes everything that is stored to an archive, and restores it. */
@NullMarked
package dev.lamina.internal.backup;

import org.jspecify.annotations.NullMarked;
