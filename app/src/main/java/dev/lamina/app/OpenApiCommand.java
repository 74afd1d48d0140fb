package dev.lamina.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.query.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine;

/** {@code lamina openapi}. */
@CommandLine.Command(name = "openapi", description = "Prints a definition's OpenAPI 3.1 document. Touches no store.")
final class OpenApiCommand implements Runnable {
    private final Map<String, String> environment;
    private final PrintWriter out;

    @CommandLine.Parameters(paramLabel = "FILE", description = "The definition, in YAML or JSON.")
    Path file = Path.of("");

    OpenApiCommand(Map<String, String> environment, PrintWriter out) {
        this.environment = environment;
        this.out = out;
    }

    @Override
    public void run() {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        Json.write(DefinitionFile.load(file, environment).openApi(), text, true);
        out.println(text.toString(UTF_8));
    }
}
