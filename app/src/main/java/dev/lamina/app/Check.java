package dev.lamina.app;

import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.resource.Resource;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;

/** {@code lamina check}. */
@CommandLine.Command(name = "check", description = "Reports all mistakes of a definition. Touches no store.")
final class Check implements Runnable {
    private final Map<String, String> environment;
    private final PrintWriter out;

    @CommandLine.Parameters(paramLabel = "FILE", description = "The definition, in YAML or JSON.")
    Path file = Path.of("");

    Check(Map<String, String> environment, PrintWriter out) {
        this.environment = environment;
        this.out = out;
    }

    @Override
    public void run() {
        Definition definition = DefinitionFile.load(file, environment);
        out.println(file + " is valid: "
                + definition.resources().stream()
                        .flatMap(resource -> paths(resource, ""))
                        .collect(Collectors.joining(", ")));
    }

    private static Stream<String> paths(Resource resource, String prefix) {
        String path = prefix + resource.name();
        return Stream.concat(Stream.of(path), resource.resources().stream().flatMap(child -> paths(child, path + ".")));
    }
}
