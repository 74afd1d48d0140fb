/** Programs that use Lamina as a library. The manual quotes them. */
@NullMarked
package dev.lamina.examples;

import org.jspecify.annotations.NullMarked;
