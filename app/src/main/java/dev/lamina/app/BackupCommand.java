package dev.lamina.app;

import dev.lamina.app.definition.CheckedDefinition;
import dev.lamina.app.definition.UsageException;
import dev.lamina.error.StartException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** Implements {@code lamina backup}, which writes everything that is stored to one archive. */
@CommandLine.Command(
        name = "backup",
        description =
                "Writes all items, their history and blobs, and the definition to one archive. Servers may keep running.")
final class BackupCommand implements Runnable {
    private static final int MOST_LISTED = 100;

    private final PrintWriter out;

    @CommandLine.Mixin
    final DefinitionOption source;

    @CommandLine.Parameters(
            index = "1",
            paramLabel = "ARCHIVE",
            description = "The file to write. It may replace an earlier backup, and nothing else.")
    Path archive = Path.of("");

    @CommandLine.Mixin
    final StorageOption store = new StorageOption();

    BackupCommand(Map<String, String> environment, PrintWriter out) {
        this.source = new DefinitionOption(environment);
        this.out = out;
    }

    @Override
    public void run() {
        CheckedDefinition checked = source.loadChecked();
        String url = source.lastingStorage(store.url, checked.definition());
        ArchiveFile file = new ArchiveFile(archive);
        if (Files.exists(archive)
                && !(Files.isRegularFile(archive)
                        && (file.isArchive() || archive.toFile().length() == 0))) {
            throw new UsageException("lamina: " + archive + " exists and is not a backup, so it is not replaced");
        }
        List<String> damaged = file.write(records ->
                checked.definition().builder(url).backup(DefinitionFiles.read(checked.files()), records, out::println));
        out.println("Wrote " + archive + ".");
        if (!damaged.isEmpty()) {
            throw new StartException("the archive lacks " + damaged.size()
                    + " of the blobs, which are missing or damaged in the blob store:\n"
                    + String.join("\n", damaged.subList(0, Math.min(damaged.size(), MOST_LISTED))));
        }
    }
}
