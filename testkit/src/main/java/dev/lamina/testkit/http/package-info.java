/** Tests of an API over its HTTP routes, with no socket. Needs lamina-adapters-http on the class path. */
@NullMarked
package dev.lamina.testkit.http;

import org.jspecify.annotations.NullMarked;
