/** The middleware behind a resource's own keys. Not for use outside this module. */
@NullMarked
package dev.lamina.internal.middleware;

import org.jspecify.annotations.NullMarked;
