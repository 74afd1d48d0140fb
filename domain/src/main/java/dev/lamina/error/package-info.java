/** Contains the failures of calls, and the mistakes of definitions. */
@NullMarked
package dev.lamina.error;

import org.jspecify.annotations.NullMarked;
