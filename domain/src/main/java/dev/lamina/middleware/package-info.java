/** Middleware that is ready to use. */
@NullMarked
package dev.lamina.middleware;

import org.jspecify.annotations.NullMarked;
