package dev.lamina.internal.plan;

import dev.lamina.internal.graph.ResourceNode;
import java.util.IdentityHashMap;
import java.util.Set;

/**
 * Describes how to show the items of an answer.
 *
 * @param text the selection as the caller wrote it
 * @param embedded the other resources that it reads
 * @param copyPlans how to copy the items of {@code selected} and of each embed, where that is possible
 */
public record Projection(
        String text,
        CheckedSelection selected,
        Set<ResourceNode> embedded,
        IdentityHashMap<CheckedSelection, CopyPlan> copyPlans) {}
