/** Defines the interfaces that a database adapter implements, and the types that they exchange. */
@NullMarked
package dev.lamina.storage;

import org.jspecify.annotations.NullMarked;
