/** Implements the command line. */
@Internal
@NullMarked
package dev.lamina.app;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
