/**
 * Serves the REST API on Helidon WebServer. Use {@link dev.lamina.http.RestServer} by itself, or {@link
 * dev.lamina.http.RestService} in a server of your own.
 */
@NullMarked
package dev.lamina.http;

import org.jspecify.annotations.NullMarked;
