/** Regular expressions in RE2 syntax, read once and spelt out for each engine so that all find the same. */
@NullMarked
package dev.lamina.query.regex;

import org.jspecify.annotations.NullMarked;
