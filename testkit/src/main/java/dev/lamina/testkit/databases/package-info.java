/** Chooses the PostgreSQL and the MongoDB that Lamina's own tests run on. Its libraries are optional dependencies. */
@Internal
@NullMarked
package dev.lamina.testkit.databases;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
