/** Implements the MongoDB store, with one collection for each resource and native BSON types. */
@Internal
@NullMarked
package dev.lamina.mongo;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
