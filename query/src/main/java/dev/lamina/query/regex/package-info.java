/**
 * Parses regular expressions in RE2 syntax, and rewrites them for each engine so that all engines find the same
 * matches.
 */
@NullMarked
package dev.lamina.query.regex;

import org.jspecify.annotations.NullMarked;
