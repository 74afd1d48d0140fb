/** The use cases, which every door to a resource runs. Not for use outside this module. */
@NullMarked
package dev.lamina.internal.usecase;

import org.jspecify.annotations.NullMarked;
