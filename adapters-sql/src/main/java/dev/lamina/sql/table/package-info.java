/** Serves and introspects the tables and views that other programs created. */
@Internal
@NullMarked
package dev.lamina.sql.table;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
