package dev.lamina.app;

import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.definition.UsageException;
import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine;

/** Implements {@code lamina copy}, which copies all items from one store to another. */
@CommandLine.Command(
        name = "copy",
        description = "Copies all items from one store to another, and verifies them.",
        footer = "Stop the servers first. A copy that was cut short can be run again.")
final class CopyCommand implements Runnable {

    private final PrintWriter out;

    @CommandLine.Mixin
    final DefinitionOption source;

    @CommandLine.Option(names = "--from", paramLabel = "URL", required = true, description = "The store to read.")
    String from = "";

    @CommandLine.Option(
            names = "--to",
            paramLabel = "URL",
            required = true,
            description = "A store with no other items of these resources.")
    String to = "";

    CopyCommand(Map<String, String> environment, PrintWriter out) {
        this.source = new DefinitionOption(environment);
        this.out = out;
    }

    @Override
    public void run() {
        if (from.startsWith("memory:") || to.startsWith("memory:")) {
            throw new UsageException(
                    "lamina: memory: lasts only as long as one command, so nothing can be copied from or to it");
        }
        source.load().builder().copy(DefinitionFile.storageUrl(from), DefinitionFile.storageUrl(to), out::println);
    }
}
