/** Brings stored items to a definition. */
@NullMarked
package dev.lamina.internal.migration;

import org.jspecify.annotations.NullMarked;
