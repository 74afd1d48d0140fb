package dev.lamina.app;

import dev.lamina.app.definition.Definition;
import dev.lamina.call.Migration;
import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine;

/** Implements {@code lamina migrate}, which brings stored items to a changed definition. */
@CommandLine.Command(
        name = "migrate",
        description = "Brings the stored items to the definition. It checks every item before it changes one.",
        footer = "Servers with this definition may keep running. A migration that was cut short can be run again.")
final class MigrateCommand implements Runnable {
    private final PrintWriter out;

    @CommandLine.Mixin
    final DefinitionOption source;

    @CommandLine.Mixin
    final StorageOption store = new StorageOption();

    @CommandLine.Option(names = "--dry-run", description = "Reports what would change, and changes nothing.")
    boolean dryRun;

    @CommandLine.Option(
            names = "--drop",
            description = "Also erases the fields and indexes that the definition no longer has.")
    boolean drop;

    MigrateCommand(Map<String, String> environment, PrintWriter out) {
        this.source = new DefinitionOption(environment);
        this.out = out;
    }

    @Override
    public void run() {
        Definition definition = source.load();
        Migration options = (drop ? Migration.DEFAULT.drop() : Migration.DEFAULT).progress(out::println);
        definition.builder(source.storage(store.url, definition)).migrate(dryRun ? options.dryRun() : options);
    }
}
