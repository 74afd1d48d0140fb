package dev.lamina.app.definition;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.definition.SchemaFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Tracks a definition file and the schema files that it refers to, and knows the line and column of each entry. */
final class SourcePositions implements SchemaFiles {
    /** @param file as the user would name it */
    record Position(String file, int line, int column) {
        @Override
        public String toString() {
            return file + ":" + line + ":" + column;
        }
    }

    final List<Mistake> mistakes = new ArrayList<>();
    final Map<Location, Position> positions = new HashMap<>();
    private final Path definition;
    private final Map<Path, DefinitionNode> loaded = new HashMap<>();
    private final Set<Path> files = new LinkedHashSet<>();
    private final Consumer<Path> beforeReading;

    SourcePositions(Path definition, Consumer<Path> beforeReading) {
        this.definition = definition;
        this.beforeReading = beforeReading;
    }

    /** Returns the files that were read so far, starting with the definition. */
    List<Path> files() {
        return List.copyOf(files);
    }

    private String read(Path file) {
        if (files.add(file)) {
            beforeReading.accept(file);
        }
        return TextFile.read(file);
    }

    DefinitionNode root(Map<String, String> environment) {
        return new YamlTree(definition.toString(), read(definition), Optional.of(environment), this)
                .root(Location.ROOT);
    }

    @Override
    public Optional<DefinitionNode> load(Path path, DefinitionNode reference) {
        Path file = definition.resolveSibling(path).normalize();
        try {
            return Optional.of(loaded.computeIfAbsent(
                    file,
                    absent -> new YamlTree(file.toString(), read(file), Optional.empty(), this)
                            .root(Location.ROOT.at("$ref", file.toString()))));
        } catch (UsageException unreadable) {
            reference.report(String.valueOf(unreadable.getMessage()));
            return Optional.empty();
        }
    }

    /**
     * Formats findings in the order of the files. A finding about a missing entry gets the position of the nearest
     * enclosing entry.
     */
    List<String> describe(List<Mistake> findings) {
        return findings.stream()
                .sorted(Comparator.comparing(
                        (Mistake mistake) -> find(mistake.location()),
                        Comparator.comparing(Position::file)
                                .thenComparingInt(Position::line)
                                .thenComparingInt(Position::column)))
                .map(mistake -> {
                    List<String> keys = mistake.location().keys();
                    String key =
                            keys.isEmpty() || mistake.message().startsWith("unknown ") ? "" : keys.getLast() + ": ";
                    return find(mistake.location()) + ": " + key + mistake.message();
                })
                .distinct()
                .toList();
    }

    private Position find(Location location) {
        Position position = positions.get(location);
        return position != null
                ? position
                : find(new Location(location.keys().subList(0, location.keys().size() - 1)));
    }
}
