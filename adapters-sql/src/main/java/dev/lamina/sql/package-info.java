/** Opens a SQL database as a storage, for both Lamina's own tables and existing ones. */
@Internal
@NullMarked
package dev.lamina.sql;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
