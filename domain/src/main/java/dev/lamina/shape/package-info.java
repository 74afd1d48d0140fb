/** What the use cases and the stores know of a schema: the port that it implements, and its compiled form. */
@NullMarked
package dev.lamina.shape;

import org.jspecify.annotations.NullMarked;
