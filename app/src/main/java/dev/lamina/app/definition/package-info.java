/** Reads a definition file into the model that the Java builder makes. */
@NullMarked
package dev.lamina.app.definition;

import org.jspecify.annotations.NullMarked;
