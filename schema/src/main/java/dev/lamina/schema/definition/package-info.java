/** Reads types from the maps of a definition file. For the command line, not for library users. */
@Internal
@NullMarked
package dev.lamina.schema.definition;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
