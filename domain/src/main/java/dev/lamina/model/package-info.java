/** Contains the query model, which the filter, sort and fields languages are parsed into and which stores execute. */
@NullMarked
package dev.lamina.model;

import org.jspecify.annotations.NullMarked;
