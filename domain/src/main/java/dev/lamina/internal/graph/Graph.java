package dev.lamina.internal.graph;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.Spelling;
import dev.lamina.model.QueryLanguage;
import dev.lamina.resource.Limits;
import dev.lamina.value.Texts;
import java.util.Map;

/** Holds the compiled resources by path, parents first, and the settings that they were compiled with. */
public record Graph(Map<String, Node> nodes, Limits limits, QueryLanguage language) {
    public Node node(String path) {
        Node node = nodes.get(path);
        if (node == null) {
            throw new LaminaException(
                    Failure.NOT_FOUND, "No resource " + Texts.quote(path) + Spelling.hint(path, nodes.keySet()));
        }
        return node;
    }
}
