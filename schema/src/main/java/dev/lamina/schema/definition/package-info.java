/** Reads types from the maps of a definition file. For the command line, not for library users. */
@NullMarked
package dev.lamina.schema.definition;

import org.jspecify.annotations.NullMarked;
