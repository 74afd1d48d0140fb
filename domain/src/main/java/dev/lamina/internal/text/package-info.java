/** Folds and splits text, and gives values keys that compare as people expect. Its results are stored, so they must not change. */
@NullMarked
package dev.lamina.internal.text;

import org.jspecify.annotations.NullMarked;
