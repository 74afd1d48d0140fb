/** Writes OpenAPI documents and draft 4 JSON Schemas. Not for use outside Lamina. */
@Internal
@NullMarked
package dev.lamina.http.describe;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
