/** The filter, sort and fields languages: text to the query model, and back. */
@NullMarked
package dev.lamina.query.text;

import org.jspecify.annotations.NullMarked;
