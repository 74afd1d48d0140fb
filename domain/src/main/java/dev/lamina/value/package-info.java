/** The closed set of immutable values that documents are made of. */
@NullMarked
package dev.lamina.value;

import org.jspecify.annotations.NullMarked;
