/** Reads, replaces and uploads the blobs of items. */
@NullMarked
package dev.lamina.internal.blob;

import org.jspecify.annotations.NullMarked;
