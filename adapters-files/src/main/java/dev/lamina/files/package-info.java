/** Blobs in a folder. */
@NullMarked
package dev.lamina.files;

import org.jspecify.annotations.NullMarked;
