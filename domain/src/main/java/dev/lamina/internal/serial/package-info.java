/** Gives new items their serial ids, and keeps each counter ahead of the stored ids. */
@NullMarked
package dev.lamina.internal.serial;

import org.jspecify.annotations.NullMarked;
