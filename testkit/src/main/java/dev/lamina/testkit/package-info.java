/** The rules that every store must keep, as JUnit tests. Extend {@link dev.lamina.testkit.StorerContract}. */
@NullMarked
package dev.lamina.testkit;

import org.jspecify.annotations.NullMarked;
