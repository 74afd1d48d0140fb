/** Chooses the PostgreSQL and the MongoDB that Lamina's own tests run on. Its libraries are optional dependencies. */
@NullMarked
package dev.lamina.testkit.databases;

import org.jspecify.annotations.NullMarked;
