/** Finds out who makes a request. */
@NullMarked
package dev.lamina.http.auth;

import org.jspecify.annotations.NullMarked;
