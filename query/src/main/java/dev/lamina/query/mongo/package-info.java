/** The query model as MongoDB documents, in Extended JSON and with no driver. */
@Internal
@NullMarked
package dev.lamina.query.mongo;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
