package dev.lamina.app;

import dev.lamina.Endpoint;
import dev.lamina.app.definition.UsageException;
import dev.lamina.error.StartException;
import dev.lamina.query.rows.CsvWriter;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.UnservableData;
import dev.lamina.value.JsonText;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** Implements {@code lamina export}, which writes a resource's items as rows. */
@CommandLine.Command(
        name = "export",
        description =
                "Prints all items of a resource, by id, in a form that import reads. To move a whole store, use copy.")
final class ExportCommand implements Runnable {
    private static final int ROWS_PER_CHECK = 10_000;
    private static final int ROWS_PER_REPORT = 200_000;

    enum Format {
        NDJSON,
        JSON,
        CSV,
        TSV
    }

    private final PrintWriter out;
    private final PrintWriter err;
    private long rows;

    @CommandLine.Mixin
    final StoreOptions store;

    @CommandLine.Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "ndjson (the default), json, csv or tsv.")
    Format format = Format.NDJSON;

    @CommandLine.Option(names = "--hidden", description = "Includes hidden fields, such as password hashes.")
    boolean hidden;

    @CommandLine.Option(
            names = "--bom",
            description = "Starts CSV or TSV with a byte-order mark, by which Excel recognises UTF-8.")
    boolean bom;

    ExportCommand(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.store = new StoreOptions(environment, err);
        this.out = out;
        this.err = err;
    }

    @Override
    public void run() {
        if (bom && format != Format.CSV && format != Format.TSV) {
            throw new UsageException(
                    "lamina: --bom needs --format csv or --format tsv, since JSON allows no such mark");
        }
        store.reading((endpoint, limits) -> {
            try {
                Writer buffered = new BufferedWriter(out);
                export(endpoint, buffered);
                buffered.flush();
            } catch (IOException impossible) {
                throw new UncheckedIOException(impossible);
            }
            requireWritten();
            return rows;
        });
    }

    private void export(Endpoint endpoint, Writer text) throws IOException {
        Shape shape = endpoint.shape();
        List<String> columns = new ArrayList<>(hidden ? shape.fields().keySet() : Forms.visibleFields(shape));
        columns.removeIf(
                name -> name.equals("blob") && endpoint.definition().blob().isPresent());
        text.write(bom ? "\ufeff" : "");
        CsvWriter table = format == Format.CSV || format == Format.TSV
                ? new CsvWriter(text, format == Format.CSV ? ',' : '\t', columns, shape, shape.values() != null)
                : null;
        text.write(format == Format.JSON ? "[" : "");
        Map<UnservableData, Long> omissions = endpoint.export(hidden, document -> {
            try {
                if (table != null) {
                    table.write(document);
                } else {
                    String json = JsonText.STANDARD.of(document);
                    text.write(format == Format.NDJSON ? json + "\n" : (rows == 0 ? "\n" : ",\n") + json);
                }
            } catch (IOException impossible) {
                throw new UncheckedIOException(impossible);
            }
            if (++rows % ROWS_PER_CHECK == 0) {
                requireWritten();
            }
            if (rows % ROWS_PER_REPORT == 0) {
                err.println("Exported " + rows + " rows...");
            }
        });
        text.write(format == Format.JSON ? "\n]\n" : "");
        omissions.forEach((omission, count) ->
                err.println("Warning: " + omission.describe(count == 1 ? "1 row" : count + " rows")));
    }

    /**
     * A PrintWriter does not throw on failure, so we check it. An export that a full disk cut short must not look
     * complete.
     */
    private void requireWritten() {
        if (out.checkError()) {
            throw new StartException("the output cannot be written, so the export is incomplete");
        }
    }
}
