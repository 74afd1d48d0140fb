/** Implements the engine for PostgreSQL. */
@Internal
@NullMarked
package dev.lamina.sql.postgres;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
