/** The ports to a database, and what passes through them. */
@NullMarked
package dev.lamina.storage;

import org.jspecify.annotations.NullMarked;
