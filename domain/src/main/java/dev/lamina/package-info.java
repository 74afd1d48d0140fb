/** Where a Java caller starts: {@link dev.lamina.Api}. */
@NullMarked
package dev.lamina;

import org.jspecify.annotations.NullMarked;
