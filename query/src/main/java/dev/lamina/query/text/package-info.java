/** The filter, sort and fields languages: text to the query model, and back. */
@Internal
@NullMarked
package dev.lamina.query.text;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
