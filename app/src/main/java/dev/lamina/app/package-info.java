/** The command line, and the wiring behind each command. */
@Internal
@NullMarked
package dev.lamina.app;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
