/** What a caller gives to a use case, and gets from it. */
@NullMarked
package dev.lamina.call;

import org.jspecify.annotations.NullMarked;
