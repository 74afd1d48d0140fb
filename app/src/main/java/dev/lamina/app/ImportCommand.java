package dev.lamina.app;

import dev.lamina.call.Import;
import dev.lamina.query.rows.CsvRows;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.JsonRows;
import dev.lamina.query.rows.TextDecoder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Implements {@code lamina import}, which loads rows from a file into a resource. */
@CommandLine.Command(
        name = "import",
        description =
                "Imports the rows of a CSV, TSV, JSON or NDJSON file into a resource, either all of them or none.",
        sortOptions = false)
final class ImportCommand implements Callable<Integer> {
    private final PrintWriter out;
    private final PrintWriter err;

    @CommandLine.Mixin
    final StoreOptions store;

    @CommandLine.Parameters(
            index = "2",
            paramLabel = "DATA",
            description = "The file, or - for standard input. The format is detected from the content.")
    Path data = Path.of("");

    @CommandLine.Option(names = "--dry-run", description = "Checks each row, and writes none.")
    boolean dryRun;

    @CommandLine.Option(
            names = "--upsert",
            description = "A row with an existing id updates the fields that the file has.")
    boolean upsert;

    @CommandLine.Option(names = "--skip-invalid", description = "Writes the valid rows even if others are not.")
    boolean skipInvalid;

    @CommandLine.Mixin
    final ReadingOptions reading = new ReadingOptions();

    @CommandLine.Option(
            names = "--unknown",
            paramLabel = "WHAT",
            description = "skip or refuse (the default), for columns that match no field.")
    @Nullable
    String unknown;

    ImportCommand(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.store = new StoreOptions(environment, err);
        this.out = out;
        this.err = err;
    }

    @Override
    public Integer call() throws IOException {
        FileOptions fileOptions = reading.fileOptions(unknown);
        try (DataFile file = DataFile.open(data, err)) {
            Import.Report report = file.reading(() -> store.with((endpoint, limits) -> {
                TextDecoder text = file.text(fileOptions);
                Import.Source rows = text.isJson()
                        ? new JsonRows(text, endpoint.shape(), fileOptions, limits, file::notice, null)
                        : new CsvRows(text, endpoint.shape(), fileOptions, limits, file::notice, () -> {});
                return endpoint.importRows(
                        new ReadAhead(rows), new Import(dryRun, upsert, skipInvalid, new Progress(err)::report));
            }));
            file.print(report.problems());
            return printReport(report);
        } catch (DataFile.Unreadable unreadable) {
            err.println(unreadable.getMessage() + "\nNothing was written.");
            return CommandLine.ExitCode.SOFTWARE;
        }
    }

    private int printReport(Import.Report report) {
        boolean passes = report.written() || (dryRun && (report.invalid() == 0 || skipInvalid));
        if (!passes) {
            err.println(report.invalid() + (report.invalid() == 1 ? " row is" : " rows are")
                    + " invalid, so nothing was written."
                    + (skipInvalid
                            ? " What the database itself refuses cannot be skipped."
                            : " --skip-invalid writes the others."));
            return CommandLine.ExitCode.SOFTWARE;
        }
        out.println(
                (dryRun ? "A dry run of " : "Imported into ") + store.resource + ": " + report.created() + " created"
                        + (upsert ? ", " + report.changed() + " changed, " + report.unchanged() + " unchanged" : "")
                        + (report.invalid() > 0 ? ", " + report.invalid() + " skipped" : "")
                        + (dryRun ? ". Nothing was written." : ""));
        return CommandLine.ExitCode.OK;
    }
}
