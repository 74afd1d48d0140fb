/** Reads request bodies and writes answers in each supported format. */
@NullMarked
package dev.lamina.http.codec;

import org.jspecify.annotations.NullMarked;
