/** Represents requests and replies, and parses and encodes their parts. */
@Internal
@NullMarked
package dev.lamina.http.internal.message;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
