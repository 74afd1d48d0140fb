/** Compiles a whole definition, and keeps one view of it for each set of roles. */
@NullMarked
package dev.lamina.internal.definition;

import org.jspecify.annotations.NullMarked;
