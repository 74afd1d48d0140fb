/** The query model as tests and orders in memory. */
@NullMarked
package dev.lamina.query.match;

import org.jspecify.annotations.NullMarked;
