/** Describes the routes, finds the route of a path, and builds the replies that link to routes. */
@Internal
@NullMarked
package dev.lamina.http.internal.route;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
