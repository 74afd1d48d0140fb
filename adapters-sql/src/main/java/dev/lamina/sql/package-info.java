/** The SQL stores: a table a resource, with the document as JSON and indexes on expressions. */
@NullMarked
package dev.lamina.sql;

import org.jspecify.annotations.NullMarked;
