/** Copies stored JSON to an answer without building a tree of values. */
@NullMarked
package dev.lamina.internal.json;

import org.jspecify.annotations.NullMarked;
