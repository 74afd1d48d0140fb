/** Reads and makes the values of the scalar types. Not for use outside this module. */
@Internal
@NullMarked
package dev.lamina.schema.scalar;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
