/** Checks what a caller asks for against the schema, and turns it into queries and projections. Not for use outside this module. */
@NullMarked
package dev.lamina.internal.plan;

import org.jspecify.annotations.NullMarked;
