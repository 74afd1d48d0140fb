/** Opens the storer of each resource, and wraps it in its layers of middleware. */
@NullMarked
package dev.lamina.internal.store;

import org.jspecify.annotations.NullMarked;
