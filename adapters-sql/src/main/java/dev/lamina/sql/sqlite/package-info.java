/** Implements the engine for SQLite. */
@Internal
@NullMarked
package dev.lamina.sql.sqlite;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
