/** Contains the options that a caller passes to a call, and the results that it returns. */
@NullMarked
package dev.lamina.call;

import org.jspecify.annotations.NullMarked;
