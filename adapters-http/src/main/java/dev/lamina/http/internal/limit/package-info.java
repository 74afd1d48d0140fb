/** Limits the requests, the memory and the time that clients may use. */
@Internal
@NullMarked
package dev.lamina.http.internal.limit;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
