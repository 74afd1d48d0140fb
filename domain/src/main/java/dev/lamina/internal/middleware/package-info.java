/**
 * Implements resource settings such as {@code access}, {@code expires} and {@code history} as middleware. Not for use
 * outside this module.
 */
@NullMarked
package dev.lamina.internal.middleware;

import org.jspecify.annotations.NullMarked;
