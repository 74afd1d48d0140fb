package dev.lamina.shape;

import dev.lamina.Internal;

/** Says that a scalar is the id of an item of the resource at a path such as {@code users.posts}. */
@Internal
public record Reference(String resource, OnDelete onDelete) {}
