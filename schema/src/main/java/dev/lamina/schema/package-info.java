/** The types that schemas are built from. Start at {@link dev.lamina.schema.Types}. */
@NullMarked
package dev.lamina.schema;

import org.jspecify.annotations.NullMarked;
