/** Imports rows, and copies items between storages. */
@NullMarked
package dev.lamina.internal.transfer;

import org.jspecify.annotations.NullMarked;
