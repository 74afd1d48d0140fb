/** Answers each route by calling the domain. */
@Internal
@NullMarked
package dev.lamina.http.internal.handler;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
