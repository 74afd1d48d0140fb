/** Reads and makes the values of the scalar types. Not for use outside this module. */
@NullMarked
package dev.lamina.schema.scalar;

import org.jspecify.annotations.NullMarked;
