/** The command line, and the wiring behind each command. */
@NullMarked
package dev.lamina.app;

import org.jspecify.annotations.NullMarked;
