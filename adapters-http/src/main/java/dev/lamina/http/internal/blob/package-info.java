/** Answers the blob routes, including resumable uploads by the tus protocol. */
@Internal
@NullMarked
package dev.lamina.http.internal.blob;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
