package dev.lamina.app;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.app.definition.Definition;
import dev.lamina.app.definition.UsageException;
import dev.lamina.call.Import;
import dev.lamina.call.Options;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.http.internal.message.QueryParameters;
import dev.lamina.query.infer.InferredResource;
import dev.lamina.query.infer.ResourceNames;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.schema.Types;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Infers a resource from each data file of {@code lamina init}, and imports the files into those resources. */
final class FirstImport implements Closeable {
    private record InferredFile(String resource, DataFile file, InferredResource inferred) {}

    private final PrintWriter err;
    private final Progress progress;
    private final List<DataFile> opened = new ArrayList<>();
    private final List<InferredFile> sources = new ArrayList<>();

    FirstImport(PrintWriter err) {
        this.err = err;
        this.progress = new Progress(err);
    }

    void infer(List<Path> data, FileOptions fileOptions) throws IOException {
        for (Path path : data) {
            opened.add(DataFile.open(path, err));
        }
        ResourceNames names = new ResourceNames();
        for (int i = 0; i < data.size(); i++) {
            DataFile file = opened.get(i);
            InferredResource inferred = file.reading(() -> InferredResource.of(
                    file.text(fileOptions),
                    fileOptions,
                    Limits.DEFAULT,
                    file::notice,
                    rows -> progress.report("Read", rows)));
            noticeParameterNames(file, inferred);
            sources.add(new InferredFile(names.claim(String.valueOf(data.get(i).getFileName())), file, inferred));
        }
        for (String column : fileOptions.columns().byName().keySet()) {
            if (sources.stream()
                    .allMatch(source -> source.inferred().unmatched().contains(column))) {
                throw new UsageException("lamina: no file has the column " + Texts.quote(column) + " for "
                        + fileOptions.mapFlag(column));
            }
        }
    }

    private static void noticeParameterNames(DataFile file, InferredResource inferred) {
        for (String name : QueryParameters.OF_LIST) {
            if (inferred.fields().has(name)) {
                file.notice("The field " + name + " has the name of a URL parameter of Lamina, so ?" + name
                        + "= does not filter by it. Use filter= for this field, or rename it with --map.");
            }
        }
    }

    /** Returns the lines below the key {@code resources}. */
    String resources() {
        return sources.stream()
                .map(source -> DefinitionText.block(
                        source.resource(),
                        ObjectValue.of(
                                "aggregates", true, "fields", source.inferred().fields()),
                        "  "))
                .collect(Collectors.joining("\n"));
    }

    /**
     * Imports all files, and returns a line about each.
     *
     * @param isDisposable whether the caller deletes the whole store after a failure. Any other store is opened for
     *     writing only once every row is known to be valid
     */
    List<String> run(Definition definition, String url, boolean isDisposable) {
        if (!isDisposable) {
            try (Api api = open(definition.builder("memory:"))) {
                sources.forEach(source -> importRows(api, source, true));
            }
            sources.forEach(source -> requireEmpty(url, source));
        }
        List<String> lines = new ArrayList<>();
        try (Api api = open(definition.builder(url))) {
            for (InferredFile source : sources) {
                lines.add("Imported into " + source.resource() + ": " + importRows(api, source, false) + " created");
            }
        } catch (LaminaException | StartException | DataFile.Unreadable failure) {
            if (!isDisposable) {
                lines.forEach(line -> err.println(line + ". These items stay in the store."));
            }
            throw failure;
        }
        return lines;
    }

    /** Opens the resource with its id alone, so that items which are not ours get no indexes. */
    private static void requireEmpty(String url, InferredFile source) {
        String resource = source.resource();
        Resource bare = Resource.of(
                resource,
                Types.object().field("id", source.inferred().hasIntegerIds() ? Types.integer() : Types.string()));
        try (Api api = open(Api.builder().storage(url).resource(bare).forReading(resource))) {
            if (!api.resource(resource)
                    .as(Caller.SYSTEM)
                    .list(Options.options().limit(1))
                    .documents()
                    .isEmpty()) {
                throw new UsageException("lamina: the store has items of " + resource
                        + " already; add rows to them with \"lamina import\"");
            }
        }
    }

    private static Api open(Api.Builder builder) {
        return builder.withoutSweeps()
                .slowQuery(ChronoUnit.FOREVER.getDuration())
                .open();
    }

    private long importRows(Api api, InferredFile source, boolean dryRun) {
        Endpoint endpoint = api.resource(source.resource()).as(Caller.SYSTEM);
        Import.Report report = source.file()
                .reading(() -> endpoint.importRows(
                        new ReadAhead(source.inferred().rows().apply(endpoint.shape())),
                        new Import(
                                dryRun,
                                false,
                                false,
                                (step, rows) -> progress.report(
                                        "Importing " + source.resource() + ": " + step.toLowerCase(Locale.ROOT),
                                        rows))));
        if (report.invalid() > 0) {
            source.file().print(report.problems());
            throw new StartException(report.invalid() + (report.invalid() == 1 ? " row" : " rows") + " of "
                    + source.resource() + " cannot be stored, so no file was written");
        }
        return report.created();
    }

    @Override
    public void close() throws IOException {
        for (DataFile file : opened) {
            file.close();
        }
    }
}
