/** Applies the three kinds of patch to a document as its caller sees it. Not for use outside this module. */
@NullMarked
package dev.lamina.internal.patch;

import org.jspecify.annotations.NullMarked;
