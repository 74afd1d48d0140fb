/** The store in memory, for the URL {@code memory:}. */
@NullMarked
package dev.lamina.memory;

import org.jspecify.annotations.NullMarked;
