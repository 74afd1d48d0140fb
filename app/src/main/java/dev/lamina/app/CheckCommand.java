package dev.lamina.app;

import dev.lamina.app.definition.CheckedDefinition;
import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine;

/** Implements {@code lamina check}, which validates a definition file. */
@CommandLine.Command(
        name = "check",
        description = "Reports all mistakes of a definition, and warns of unsafe settings. Touches no store.")
final class CheckCommand implements Runnable {

    private final PrintWriter out;
    private final PrintWriter err;

    @CommandLine.Mixin
    final DefinitionOption source;

    CheckCommand(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.source = new DefinitionOption(environment);
        this.out = out;
        this.err = err;
    }

    @Override
    public void run() {
        CheckedDefinition checked = source.loadChecked();
        checked.warnings(source.host(null, checked.definition())).forEach(err::println);
        out.println(source.file + " is valid: "
                + String.join(", ", checked.definition().paths()));
    }
}
