/** The description of resources, and the limits that they are served under. */
@NullMarked
package dev.lamina.resource;

import org.jspecify.annotations.NullMarked;
