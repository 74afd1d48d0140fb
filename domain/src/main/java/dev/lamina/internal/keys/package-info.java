/** Derives the keys and search words that are stored with an item, and rewrites queries to use them. */
@NullMarked
package dev.lamina.internal.keys;

import org.jspecify.annotations.NullMarked;
