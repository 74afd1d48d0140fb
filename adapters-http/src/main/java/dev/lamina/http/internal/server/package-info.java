/** Adapts Helidon: its settings, HTTP/1.0, reading bodies and writing replies. */
@Internal
@NullMarked
package dev.lamina.http.internal.server;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
