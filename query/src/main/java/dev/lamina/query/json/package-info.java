/** Values to and from JSON text, for the adapters. */
@NullMarked
package dev.lamina.query.json;

import org.jspecify.annotations.NullMarked;
