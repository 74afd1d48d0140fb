/** Contains the stages that run around each request, such as authentication and load shedding. */
@Internal
@NullMarked
package dev.lamina.http.internal.stage;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
