/** A client for any Lamina server. */
@NullMarked
package dev.lamina.client;

import org.jspecify.annotations.NullMarked;
