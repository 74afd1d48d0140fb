package dev.lamina.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.query.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine;

/** Implements {@code lamina openapi}, which prints the OpenAPI document of a definition. */
@CommandLine.Command(name = "openapi", description = "Prints a definition's OpenAPI 3.1 document. Touches no store.")
final class OpenApiCommand implements Runnable {

    private final PrintWriter out;

    @CommandLine.Mixin
    final DefinitionOption source;

    OpenApiCommand(Map<String, String> environment, PrintWriter out) {
        this.source = new DefinitionOption(environment);
        this.out = out;
    }

    @Override
    public void run() {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        Json.write(source.load().openApi(), text, true);
        out.println(text.toString(UTF_8));
    }
}
