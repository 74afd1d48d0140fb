/** OpenAPI, and older JSON Schema. Not for use outside Lamina. */
@NullMarked
package dev.lamina.http.describe;

import org.jspecify.annotations.NullMarked;
