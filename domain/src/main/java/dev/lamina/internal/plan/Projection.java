package dev.lamina.internal.plan;

import dev.lamina.internal.graph.ResourceNode;
import java.util.Set;

/**
 * Describes how to show the items of an answer.
 *
 * @param text the selection as the caller wrote it
 * @param embedded the other resources that it reads
 */
public record Projection(String text, CheckedSelection selected, Set<ResourceNode> embedded) {}
