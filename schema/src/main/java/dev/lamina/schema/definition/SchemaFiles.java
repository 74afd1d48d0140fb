package dev.lamina.schema.definition;

import java.nio.file.Path;
import java.util.Optional;

/** Finds the files that a {@code $ref} names. */
@FunctionalInterface
public interface SchemaFiles {
    /**
     * The same file must give the same entry each time.
     *
     * @param path from the definition's folder
     * @param reference where to report why there is none
     */
    Optional<DefinitionNode> load(Path path, DefinitionNode reference);
}
