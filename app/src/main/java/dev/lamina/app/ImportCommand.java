package dev.lamina.app;

import dev.lamina.app.definition.UsageException;
import dev.lamina.call.Import;
import dev.lamina.error.Failure;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.query.rows.CsvRows;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.JsonRows;
import dev.lamina.query.rows.TextDecoder;
import dev.lamina.storage.Deadline;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Implements {@code lamina import}, which loads rows from a file into a resource. */
@CommandLine.Command(
        name = "import",
        description =
                "Imports the rows of a CSV, TSV, JSON or NDJSON file into a resource, either all of them or none.",
        sortOptions = false)
final class ImportCommand implements Callable<Integer> {
    private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(2);

    private final PrintWriter out;
    private final PrintWriter err;
    private Deadline nextReport = Deadline.after(BETWEEN_REPORTS);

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

    @CommandLine.Option(names = "--encoding", paramLabel = "NAME", description = "The code page, such as windows-1250.")
    @Nullable
    String encoding;

    @CommandLine.Option(
            names = "--delimiter",
            paramLabel = "MARK",
            description = "comma, semicolon, tab or one character.")
    @Nullable
    String delimiter;

    @CommandLine.Option(
            names = "--decimal",
            paramLabel = "MARK",
            description = "point or comma, for a number such as 1,234.")
    @Nullable
    String decimal;

    @CommandLine.Option(
            names = "--dates",
            paramLabel = "ORDER",
            description = "dmy or mdy, for a date such as 03/04/2024.")
    @Nullable
    String dates;

    @CommandLine.Option(
            names = "--zone",
            paramLabel = "ZONE",
            description = "The zone of times that name none, such as UTC or Europe/Berlin.")
    @Nullable
    String zone;

    @CommandLine.Option(
            names = "--unknown",
            paramLabel = "WHAT",
            description = "skip or refuse (the default), for columns that match no field.")
    @Nullable
    String unknown;

    ImportCommand(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.store = new StoreOptions(environment);
        this.out = out;
        this.err = err;
    }

    @Override
    public Integer call() throws IOException {
        FileOptions fileOptions = fileOptions();
        boolean isInput = data.toString().equals("-");
        if (!isInput && (!Files.isReadable(data) || Files.isDirectory(data))) {
            throw new UsageException(data + ": "
                    + (Files.isDirectory(data)
                            ? "it is a folder"
                            : Files.exists(data) ? "no permission to read it" : "no such file"));
        }
        if (!isInput && Files.isRegularFile(data)) {
            return run(data, fileOptions);
        }
        // The rows are read more than once, which a pipe does not allow.
        Path copy = Files.createTempFile("lamina-import", "");
        try {
            try (InputStream pipe = isInput ? System.in : Files.newInputStream(data);
                    OutputStream kept = Files.newOutputStream(copy)) {
                pipe.transferTo(kept);
            }
            return run(copy, fileOptions);
        } finally {
            Files.delete(copy);
        }
    }

    private FileOptions fileOptions() {
        try {
            return FileOptions.of(
                    name -> Optional.ofNullable(
                            switch (name) {
                                case "encoding" -> encoding;
                                case "delimiter" -> delimiter;
                                case "decimal" -> decimal;
                                case "dates" -> dates;
                                case "zone" -> zone;
                                default -> unknown;
                            }),
                    (name, value) -> "--" + name + " " + value);
        } catch (InvalidValueException wrong) {
            throw new UsageException("lamina: " + wrong.issue());
        }
    }

    private int run(Path file, FileOptions fileOptions) {
        Consumer<String> notices = notice -> err.println(data + ": " + notice);
        Import.Report report;
        try {
            report = store.with((endpoint, limits) -> {
                TextDecoder text = new TextDecoder(() -> Files.newInputStream(file), fileOptions, notices);
                Import.Source rows = text.isJson()
                        ? new JsonRows(text, limits)
                        : new CsvRows(text, endpoint.shape(), fileOptions, limits, notices, () -> {});
                return endpoint.importRows(
                        new ReadAhead(rows), new Import(dryRun, upsert, skipInvalid, this::progress));
            });
        } catch (UncheckedIOException failure) {
            throw new StartException("cannot read " + data + ": " + failure.getMessage(), failure);
        } catch (LaminaException failure) {
            if (failure.failure() != Failure.MALFORMED_BODY) {
                throw failure;
            }
            err.println(data + ": " + String.valueOf(failure.getMessage()).replaceFirst("^Malformed body: ", "")
                    + "\nNothing was written.");
            return CommandLine.ExitCode.SOFTWARE;
        }
        return printReport(report);
    }

    private void progress(String doing, long rows) {
        if (nextReport.hasPassed()) {
            err.println(doing + " " + rows + " rows...");
            nextReport = Deadline.after(BETWEEN_REPORTS);
        }
    }

    private int printReport(Import.Report report) {
        for (Import.Problem problem : report.problems()) {
            String what = (problem.path().isEmpty() ? "" : problem.path() + ": ") + problem.message();
            err.println(data + ":" + problem.line() + (problem.column() == 0 ? "" : ":" + problem.column()) + ": "
                    + what.replaceAll("\\p{Cc}", "?"));
        }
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
