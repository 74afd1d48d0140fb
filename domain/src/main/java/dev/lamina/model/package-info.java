/** The query model: what the filter, sort and fields languages parse to, and what stores are asked with. */
@NullMarked
package dev.lamina.model;

import org.jspecify.annotations.NullMarked;
