package dev.lamina.shape;

/** Says that a scalar is the id of an item of the resource at a path such as {@code users.posts}. */
public record Reference(String resource, OnDelete onDelete) {}
