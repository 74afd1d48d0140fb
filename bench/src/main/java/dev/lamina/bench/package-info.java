/** What Lamina is measured against, and its microbenchmarks. */
@NullMarked
package dev.lamina.bench;

import org.jspecify.annotations.NullMarked;
