/** Parses and prints the filter, sort and fields languages. */
@Internal
@NullMarked
package dev.lamina.query.text;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
