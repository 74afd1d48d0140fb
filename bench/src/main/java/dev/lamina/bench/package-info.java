/** Contains the servers that Lamina is compared with, and its microbenchmarks. */
@NullMarked
package dev.lamina.bench;

import org.jspecify.annotations.NullMarked;
