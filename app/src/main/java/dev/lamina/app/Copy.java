package dev.lamina.app;

import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.definition.UsageException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine;

/** {@code lamina copy}. */
@CommandLine.Command(
        name = "copy",
        description = "Copies all items from one store to another, and verifies them.",
        footer = "Stop the servers first. A copy that was cut short can be run again.")
final class Copy implements Runnable {
    private final Map<String, String> environment;
    private final PrintWriter out;

    @CommandLine.Parameters(paramLabel = "FILE", description = "The definition, in YAML or JSON.")
    Path file = Path.of("");

    @CommandLine.Option(names = "--from", paramLabel = "URL", required = true, description = "The store to read.")
    String from = "";

    @CommandLine.Option(
            names = "--to",
            paramLabel = "URL",
            required = true,
            description = "A store with no other items of these resources.")
    String to = "";

    Copy(Map<String, String> environment, PrintWriter out) {
        this.environment = environment;
        this.out = out;
    }

    @Override
    public void run() {
        if (from.startsWith("memory:") || to.startsWith("memory:")) {
            throw new UsageException(
                    "lamina: memory: lasts only as long as one command, so nothing can be copied from or to it");
        }
        DefinitionFile.load(file, environment)
                .builder()
                .copy(DefinitionFile.storageUrl(from), DefinitionFile.storageUrl(to), out::println);
    }
}
