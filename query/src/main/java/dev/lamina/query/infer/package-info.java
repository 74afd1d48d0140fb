/** Infers the definition of a resource from a file of rows, choosing only types that lose nothing. */
@Internal
@NullMarked
package dev.lamina.query.infer;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
