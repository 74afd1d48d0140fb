package dev.lamina.app.definition;

import dev.lamina.Internal;
import dev.lamina.schema.definition.DefinitionNode;
import java.nio.file.Path;
import java.util.List;

/** Holds a valid definition together with its source, so that a warning can name its line. */
@Internal
public final class CheckedDefinition {
    private final Definition definition;
    private final DefinitionNode root;
    private final SourcePositions sources;

    CheckedDefinition(Definition definition, DefinitionNode root, SourcePositions sources) {
        this.definition = definition;
        this.root = root;
        this.sources = sources;
    }

    public Definition definition() {
        return definition;
    }

    /**
     * Returns the path of the definition file as it was given, and then that of each schema file which it reaches
     * through {@code $ref}, once. They are relative to the working folder if the definition's path is.
     */
    public List<Path> files() {
        return sources.files();
    }

    /**
     * Returns a line for each setting that is valid but probably unsafe.
     *
     * @param host where the server is to listen
     */
    public List<String> warnings(String host) {
        return sources.describe(new SafetyWarnings(definition, root).find(host)).stream()
                .map(line -> "Warning: " + line)
                .toList();
    }
}
