/** Compiled schemas, which validate writes. Not for use outside this module. */
@Internal
@NullMarked
package dev.lamina.schema.rule;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
