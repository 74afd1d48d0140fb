/** Checks the options of an aggregate, runs it in the store or in this process, and turns its result into rows. */
@NullMarked
package dev.lamina.internal.aggregate;

import org.jspecify.annotations.NullMarked;
