/** Defines what each SQL engine provides, and runs statements and transactions on any of them. */
@Internal
@NullMarked
package dev.lamina.sql.engine;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
