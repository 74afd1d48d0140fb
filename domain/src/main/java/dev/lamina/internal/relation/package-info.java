/** Evaluates filters and sorts that go through relations. */
@NullMarked
package dev.lamina.internal.relation;

import org.jspecify.annotations.NullMarked;
