/** Resources from Java records, and items read and written as those. */
@NullMarked
package dev.lamina.records;

import org.jspecify.annotations.NullMarked;
