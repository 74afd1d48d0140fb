/** The error catalogue, and the failures of a definition. */
@NullMarked
package dev.lamina.error;

import org.jspecify.annotations.NullMarked;
