package dev.lamina.app;

import dev.lamina.app.definition.CheckedDefinition;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.definition.UsageException;
import dev.lamina.call.Difference;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Declares the command-line argument that names the definition file, and loads that file. */
final class DefinitionOption {
    private final Map<String, String> environment;

    @CommandLine.Parameters(index = "0", paramLabel = "FILE", description = "The definition, in YAML or JSON.")
    Path file = Path.of("");

    DefinitionOption(Map<String, String> environment) {
        this.environment = environment;
    }

    Definition load() {
        return DefinitionFile.load(file, environment);
    }

    CheckedDefinition loadChecked() {
        return DefinitionFile.loadChecked(file, environment);
    }

    CheckedDefinition loadChecked(Consumer<Path> beforeReading) {
        return DefinitionFile.loadChecked(file, environment, beforeReading);
    }

    String host(@Nullable String flag, Definition definition) {
        return setting(flag, "LAMINA_HOST").orElse(definition.server().host());
    }

    /** A flag takes precedence over its environment variable. If neither is set, the definition file decides. */
    Optional<String> setting(@Nullable String flag, String variable) {
        return Optional.ofNullable(flag)
                .or(() -> Optional.ofNullable(environment.get(variable)).filter(value -> !value.isEmpty()));
    }

    String storage(@Nullable String flag, Definition definition) {
        return setting(flag, "LAMINA_STORAGE").map(DefinitionFile::storageUrl).orElse(definition.storage());
    }

    /** Chooses the store as {@link #storage} does, for a command whose work would be lost in memory. */
    String lastingStorage(@Nullable String flag, Definition definition) {
        String url = storage(flag, definition);
        if (url.startsWith("memory:")) {
            throw new UsageException(
                    "lamina: memory: lasts only as long as one command, so it can be neither backed up nor restored");
        }
        return url;
    }

    /** Returns the line that tells of a difference, with the command that resolves it. */
    String warning(Difference difference, @Nullable String storageFlag, String url) {
        if (url.startsWith("memory:")) {
            return "Warning: " + difference.text()
                    + (difference.remedy() == Difference.Remedy.DROP
                            ? ". In memory, only a restart removes this."
                            : ". In memory, only serve --watch --migrate resolves this.");
        }
        return "Warning: " + difference.text() + ". Run: lamina migrate " + quoted(file.toString())
                + (storageFlag == null ? "" : " --storage " + quoted(PasswordMasking.withoutPasswords(storageFlag)))
                + (difference.remedy() == Difference.Remedy.DROP ? " --drop" : "");
    }

    private static String quoted(String word) {
        return word.matches("[\\w./:@=+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
