package dev.lamina.internal.graph;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.SpellingHints;
import dev.lamina.model.QueryLanguage;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.value.Texts;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Holds the compiled resources by path, parents first, and the settings that they were compiled with. */
public record ResourceGraph(Map<String, ResourceNode> nodes, Limits limits, QueryLanguage language) {
    public ResourceNode node(String path) {
        ResourceNode node = nodes.get(path);
        if (node == null) {
            throw new LaminaException(
                    Failure.NOT_FOUND, "No resource " + Texts.quote(path) + SpellingHints.hint(path, nodes.keySet()));
        }
        return node;
    }

    /** Returns the step that a path takes from an item to related items, or null if it takes none. */
    public @Nullable RelationStep step(ResourceNode from, List<String> keys) {
        return RelationStep.of(nodes, from, keys);
    }

    /** Returns the shape that a filter's path reaches, through arrays and relations. */
    public Shape shapeAt(ResourceNode from, List<String> keys) {
        return RelationStep.shapeAt(nodes, from, keys);
    }
}
