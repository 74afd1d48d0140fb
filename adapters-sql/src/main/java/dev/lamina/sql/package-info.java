/** The SQL stores: a table a resource, with the document as JSON and indexes on expressions. */
@Internal
@NullMarked
package dev.lamina.sql;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
