/** Compiled schemas, which validate writes. Not for use outside this module. */
@NullMarked
package dev.lamina.schema.rule;

import org.jspecify.annotations.NullMarked;
