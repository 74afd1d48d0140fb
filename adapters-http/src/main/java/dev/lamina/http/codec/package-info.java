/** The formats of bodies and answers. */
@NullMarked
package dev.lamina.http.codec;

import org.jspecify.annotations.NullMarked;
