/** The MongoDB store: a collection a resource, in native BSON types. */
@NullMarked
package dev.lamina.mongo;

import org.jspecify.annotations.NullMarked;
