/** Contains the entry point for Java callers, {@link dev.lamina.Api}. */
@NullMarked
package dev.lamina;

import org.jspecify.annotations.NullMarked;
