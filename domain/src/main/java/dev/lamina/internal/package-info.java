/** Contains small utilities that several modules share. */
@NullMarked
package dev.lamina.internal;

import org.jspecify.annotations.NullMarked;
