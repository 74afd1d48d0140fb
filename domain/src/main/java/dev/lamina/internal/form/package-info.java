/** Compares a definition with the forms that its stores have recorded. */
@NullMarked
package dev.lamina.internal.form;

import org.jspecify.annotations.NullMarked;
