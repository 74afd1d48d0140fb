/** Holds the state of one call: the resource, its parents, the caller and the options. */
@NullMarked
package dev.lamina.internal.call;

import org.jspecify.annotations.NullMarked;
