package dev.lamina.app;

import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.error.StartException;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.storage.StorageProvider;
import java.io.PrintWriter;
import java.util.stream.Collectors;
import picocli.CommandLine;

/** Implements {@code lamina introspect}, which prints a definition for an existing database. */
@CommandLine.Command(
        name = "introspect",
        description = "Prints a read-only definition of a database's tables or collections. Changes nothing in it.")
final class IntrospectCommand implements Runnable {
    private final PrintWriter out;

    @CommandLine.Parameters(paramLabel = "URL", description = "postgres://..., sqlite:FILE or mongodb://...")
    String url = "";

    IntrospectCommand(PrintWriter out) {
        this.out = out;
    }

    @Override
    public void run() {
        IntrospectionResult survey =
                StorageProvider.of(DefinitionFile.storageUrl(url)).survey(url);
        if (survey.sources().isEmpty()) {
            throw new StartException("found nothing to serve"
                    + survey.notes().stream().map(note -> "; " + note).collect(Collectors.joining()));
        }
        out.println(
                "# It is read-only until you widen the modes. Check which fields are hidden before others can reach it.");
        survey.notes().forEach(note -> out.println("# " + note));
        out.print(DefinitionText.storage(url));
        out.println("server: {fieldFilters: true}");
        out.println();
        out.println("resources:");
        for (IntrospectionResult.Source source : survey.sources()) {
            source.notes().forEach(note -> out.println("  # " + note));
            out.print(DefinitionText.block(source.name(), source.keys(), "  "));
        }
        out.flush();
    }
}
