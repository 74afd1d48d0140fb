/** Serves a definition, and applies its edits while the server runs. */
@Internal
@NullMarked
package dev.lamina.app.serve;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
