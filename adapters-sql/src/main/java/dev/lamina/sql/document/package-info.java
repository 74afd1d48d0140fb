/** Stores each resource in a table of Lamina's own, with the document as JSON and indexes on expressions. */
@Internal
@NullMarked
package dev.lamina.sql.document;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
