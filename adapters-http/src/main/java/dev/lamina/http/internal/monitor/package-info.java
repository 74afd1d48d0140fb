/** Collects metrics and logs, and serves them. */
@Internal
@NullMarked
package dev.lamina.http.internal.monitor;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
