package dev.lamina.app.definition;

import dev.lamina.ApiOutline;
import dev.lamina.Internal;
import dev.lamina.error.DefinitionException;
import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.StartException;
import dev.lamina.http.auth.Authentication;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.definition.MappingReader;
import dev.lamina.schema.definition.TypeReader;
import dev.lamina.shape.Shape;
import dev.lamina.storage.BlobStoreProvider;
import dev.lamina.storage.StorageProvider;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Loads a definition file, and reports all of its mistakes at once. */
public final class DefinitionFile {
    private DefinitionFile() {}

    /** @throws UsageException with each mistake on a line of its own, as {@code file:line:column: what} */
    public static Definition load(Path file, Map<String, String> environment) {
        return loadChecked(file, environment).definition();
    }

    /** Loads a definition as {@link #load} does, and keeps its source for warnings about unsafe settings. */
    @Internal
    public static CheckedDefinition loadChecked(Path file, Map<String, String> environment) {
        return loadChecked(file, environment, path -> {});
    }

    /** @param beforeReading receives the definition and each schema file before it is read, even if it is missing */
    @Internal
    public static CheckedDefinition loadChecked(
            Path file, Map<String, String> environment, Consumer<Path> beforeReading) {
        SourcePositions sources = new SourcePositions(file, beforeReading);
        List<Mistake> mistakes = sources.mistakes;
        DefinitionNode root = sources.root(environment);
        Definition definition = read(
                root.keys(),
                sources,
                Objects.requireNonNullElse(file.getParent(), Path.of("")),
                String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", ""));
        if (root.content() instanceof DefinitionNode.Content.Mapping) {
            Set<Location> misread = mistakes.stream().map(Mistake::location).collect(Collectors.toSet());
            try {
                Map<String, Shape> shapes = definition
                        .builder()
                        .outline()
                        .parts()
                        .collect(Collectors.toMap(ApiOutline.Part::path, ApiOutline.Part::shape));
                definition.auth().login().ifPresent(login -> mistakes.addAll(AuthReader.check(login, shapes)));
            } catch (DefinitionException wrong) {
                // An entry that could not be read was replaced by a placeholder, whose mistakes must not be reported.
                wrong.mistakes().stream()
                        .filter(mistake -> !misread.contains(mistake.location()))
                        .forEach(mistakes::add);
            }
        }
        if (!mistakes.isEmpty()) {
            throw new UsageException(String.join("\n", sources.describe(mistakes)));
        }
        return new CheckedDefinition(definition, root, sources);
    }

    /** @throws UsageException when no adapter knows its scheme */
    @Internal
    public static String storageUrl(String url) {
        try {
            StorageProvider.of(url);
            return url;
        } catch (StartException unknown) {
            throw new UsageException("lamina: " + unknown.getMessage());
        }
    }

    static Optional<String> storageUrl(DefinitionNode entry) {
        return url(entry, StorageProvider::of);
    }

    private static Optional<String> url(DefinitionNode entry, Consumer<String> requireAdapter) {
        return entry.text().filter(url -> {
            try {
                requireAdapter.accept(url);
                return true;
            } catch (StartException unknown) {
                entry.report(String.valueOf(unknown.getMessage()));
                return false;
            }
        });
    }

    private static Definition read(MappingReader keys, SourcePositions sources, Path folder, String name) {
        TypeReader types =
                new TypeReader(keys.find("types").map(DefinitionNode::map).orElse(Map.of()), sources);
        Optional<String> blobs = keys.read("blobs", entry -> url(entry, BlobStoreProvider::of));
        Definition definition = new Definition(
                keys.read("title", DefinitionNode::text).orElse(name),
                keys.read("version", DefinitionNode::text),
                keys.read("description", DefinitionNode::text),
                keys.read("storage", DefinitionFile::storageUrl).orElse("sqlite:" + name + ".db"),
                url -> blobs.orElse(url.startsWith("memory:") ? url : "files:" + name + ".blobs"),
                keys.read("audit", DefinitionNode::text),
                ServerSettings.read(keys.within("server"), folder),
                keys.find("auth").map(new AuthReader(folder)::read).orElse(Authentication.NONE),
                keys.find("resources").map(new ResourceReader(types)::resources).orElse(List.of()));
        keys.finish("at the top");
        return definition;
    }
}
