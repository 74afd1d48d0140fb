/** Accounts for the heap that a read holds. */
@NullMarked
package dev.lamina.internal.memory;

import org.jspecify.annotations.NullMarked;
