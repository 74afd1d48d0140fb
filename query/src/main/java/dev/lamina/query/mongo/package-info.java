/** Translates the query model to MongoDB documents in Extended JSON, without using the driver. */
@Internal
@NullMarked
package dev.lamina.query.mongo;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
