/** Turns stored items into answers, with embeds, projection and entity tags. */
@NullMarked
package dev.lamina.internal.answer;

import org.jspecify.annotations.NullMarked;
