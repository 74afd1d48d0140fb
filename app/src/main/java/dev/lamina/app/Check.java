package dev.lamina.app;

import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine;

/** {@code lamina check}. */
@CommandLine.Command(name = "check", description = "Reports all mistakes of a definition. Touches no store.")
final class Check implements Runnable {

    private final PrintWriter out;

    @CommandLine.Mixin
    final DefinitionOption source;

    Check(Map<String, String> environment, PrintWriter out) {
        this.source = new DefinitionOption(environment);
        this.out = out;
    }

    @Override
    public void run() {
        out.println(
                source.file + " is valid: " + String.join(", ", source.load().paths()));
    }
}
