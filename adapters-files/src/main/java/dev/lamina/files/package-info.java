/** Stores blobs as files in a folder. */
@Internal
@NullMarked
package dev.lamina.files;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
