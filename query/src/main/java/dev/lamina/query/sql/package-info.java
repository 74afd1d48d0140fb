/** The query model as SQL with parameters. Paths are escaped and inlined, so that indexes match; values are bound. */
@NullMarked
package dev.lamina.query.sql;

import org.jspecify.annotations.NullMarked;
