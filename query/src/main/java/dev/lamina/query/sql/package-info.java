/**
 * Translates the query model to SQL with parameters. Paths are escaped and inlined so that indexes match, and values
 * are bound.
 */
@Internal
@NullMarked
package dev.lamina.query.sql;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
