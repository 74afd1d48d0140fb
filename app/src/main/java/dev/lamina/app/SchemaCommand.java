package dev.lamina.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lamina.error.StartException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine;

/** Implements {@code lamina schema}, which prints the JSON Schema of the definition file. */
@CommandLine.Command(
        name = "schema",
        description = "Prints the JSON Schema of a definition file, for completion in editors.")
final class SchemaCommand implements Callable<Integer> {

    private final PrintWriter out;

    SchemaCommand(PrintWriter out) {
        this.out = out;
    }

    @Override
    public Integer call() throws IOException {
        try (InputStream schema = requireNonNull(SchemaCommand.class.getResourceAsStream("definition.schema.json"))) {
            out.print(new String(schema.readAllBytes(), UTF_8));
        }
        // This also flushes the writer.
        if (out.checkError()) {
            throw new StartException("cannot write the schema to standard output");
        }
        return CommandLine.ExitCode.OK;
    }
}
