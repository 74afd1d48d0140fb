package dev.lamina.app;

import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.UsageException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine;

/** Implements {@code lamina restore}, which loads a backup into an empty store. */
@CommandLine.Command(
        name = "restore",
        description = "Loads a backup into an empty store of any kind, and verifies it.",
        footer = "If FILE does not exist, it is written from the archive.")
final class RestoreCommand implements Runnable {
    private final PrintWriter out;

    @CommandLine.Mixin
    final DefinitionOption source;

    @CommandLine.Parameters(index = "1", paramLabel = "ARCHIVE", description = "A file that backup wrote.")
    Path archive = Path.of("");

    @CommandLine.Mixin
    final StorageOption store = new StorageOption();

    RestoreCommand(Map<String, String> environment, PrintWriter out) {
        this.source = new DefinitionOption(environment);
        this.out = out;
    }

    @Override
    public void run() {
        if (!Files.isRegularFile(archive)) {
            throw new UsageException(
                    archive + ": " + (Files.exists(archive) ? "it is not a regular file" : "no such file"));
        }
        ArchiveFile file = new ArchiveFile(archive);
        if (!Files.exists(source.file)) {
            file.read(record -> {});
            DefinitionFiles.write(file.files(), source.file, out::println);
        }
        Definition definition = source.load();
        definition.builder(source.lastingStorage(store.url, definition)).restore(file, out::println);
    }
}
