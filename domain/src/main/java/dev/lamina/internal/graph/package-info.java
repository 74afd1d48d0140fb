/** The resource graph, compiled and checked once at start. Not for use outside this module. */
@NullMarked
package dev.lamina.internal.graph;

import org.jspecify.annotations.NullMarked;
