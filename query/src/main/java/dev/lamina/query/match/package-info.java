/** Evaluates filters and sort orders in memory. */
@Internal
@NullMarked
package dev.lamina.query.match;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
