/** Defines resources from Java records, and reads and writes their items as records. */
@NullMarked
package dev.lamina.records;

import org.jspecify.annotations.NullMarked;
