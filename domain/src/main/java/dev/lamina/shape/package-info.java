/** Defines what the use cases and the stores know of a schema: its interface and its compiled form. */
@NullMarked
package dev.lamina.shape;

import org.jspecify.annotations.NullMarked;
