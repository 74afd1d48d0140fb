/** The MongoDB store: a collection a resource, in native BSON types. */
@Internal
@NullMarked
package dev.lamina.mongo;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
