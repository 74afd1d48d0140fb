/** The store in memory, for the URL {@code memory:}. */
@Internal
@NullMarked
package dev.lamina.memory;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
