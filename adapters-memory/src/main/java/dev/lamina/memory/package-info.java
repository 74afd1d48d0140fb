/** Implements the in-memory store, whose URL is {@code memory:}. */
@Internal
@NullMarked
package dev.lamina.memory;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
