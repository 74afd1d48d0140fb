package dev.lamina.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.app.definition.UsageException;
import dev.lamina.query.infer.ResourceNames;
import dev.lamina.query.rows.FileOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Implements {@code lamina init}, which writes a first definition and fills its store from data files. */
@CommandLine.Command(
        name = "init",
        description =
                "Infers a definition from CSV, TSV, JSON or NDJSON files, and imports their rows. Without files, it writes a small example. It overwrites no file.",
        sortOptions = false)
final class InitCommand implements Callable<Integer> {
    private static final String SQLITE = "sqlite:";

    private final Map<String, String> environment;
    private final PrintWriter out;
    private final PrintWriter err;

    @CommandLine.Parameters(paramLabel = "DATA", description = "A file for each resource, or - for standard input.")
    List<Path> data = new ArrayList<>();

    @CommandLine.Option(
            names = "--output",
            paramLabel = "FILE",
            description =
                    "The definition to write. Default: NAME.yaml in this folder, for the first NAME.csv, or else api.yaml.")
    @Nullable
    Path output;

    @CommandLine.Option(
            names = "--storage",
            paramLabel = "URL",
            description = "The store (LAMINA_STORAGE). Default: NAME.db beside the definition NAME.yaml.")
    @Nullable
    String storage;

    @CommandLine.Mixin
    final ReadingOptions reading = new ReadingOptions();

    InitCommand(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.environment = environment;
        this.out = out;
        this.err = err;
    }

    @Override
    public Integer call() throws IOException {
        FileOptions fileOptions = reading.fileOptions(null);
        String name = data.isEmpty()
                ? "api"
                : new ResourceNames().claim(String.valueOf(data.getFirst().getFileName()));
        Path file = Objects.requireNonNullElse(output, Path.of(name + ".yaml"));
        if (file.toString().matches("(?is).*\\.(?:json|db)")) {
            throw new UsageException("lamina: --output " + file
                    + " names the definition, which init writes as YAML; give a name that ends in .yaml");
        }
        NewFiles.requireAbsent(file);
        String stem = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
        String url = new DefinitionOption(environment)
                .setting(storage, "LAMINA_STORAGE")
                .map(DefinitionFile::storageUrl)
                .orElse(SQLITE + file.resolveSibling(stem + ".db"));
        String storageLine = url.equals(SQLITE + stem + ".db") ? "" : DefinitionText.storage(url);
        try (NewFiles files = new NewFiles()) {
            if (data.isEmpty()) {
                files.write(file, starter().replace("\nserver:", "\n" + storageLine + "server:"));
            } else {
                writeAndImport(file, storageLine, url, fileOptions, files);
            }
            files.keep();
        } catch (DataFile.Unreadable unreadable) {
            err.println(unreadable.getMessage() + "\nNothing was written.");
            return CommandLine.ExitCode.SOFTWARE;
        }
        boolean needsPassword = storageLine.contains(DefinitionText.PASSWORD_VARIABLE);
        out.println("Wrote " + file + ". To serve it, "
                + (needsPassword ? "set " + DefinitionText.PASSWORD_VARIABLE + " and " : "") + "run:");
        // The launcher says how it was called, since it may not be on the PATH.
        out.println("  " + shellWord(System.getProperty("lamina.command", "lamina")) + " serve "
                + shellWord(file.toString()));
        return CommandLine.ExitCode.OK;
    }

    private void writeAndImport(Path file, String storageLine, String url, FileOptions fileOptions, NewFiles files)
            throws IOException {
        if (url.startsWith("memory:")) {
            throw new UsageException("lamina: the store memory: would lose the rows when init ends; choose another");
        }
        Optional<Path> database = databaseFile(url);
        database.ifPresent(path -> NewFiles.ofDatabase(path).forEach(NewFiles::requireAbsent));
        try (FirstImport rows = new FirstImport(err)) {
            rows.infer(data, fileOptions);
            files.write(
                    file,
                    "# \"lamina init\" inferred these fields. A field with \"index: false\" is filtered and sorted by a scan.\n"
                            + storageLine + "server: {fieldFilters: true}\n\nresources:\n" + rows.resources());
            database.ifPresent(files::createDatabase);
            rows.run(DefinitionFile.load(file, Map.of()), url, database.isPresent())
                    .forEach(out::println);
        }
    }

    /** Returns the file of a SQLite URL. A URL without a valid one is left for the store to refuse. */
    private static Optional<Path> databaseFile(String url) {
        try {
            return Optional.of(url)
                    .filter(any -> url.startsWith(SQLITE))
                    .map(any -> url.substring(SQLITE.length()).replaceFirst("^//", ""))
                    .filter(name -> !name.isBlank() && !name.equals(":memory:"))
                    .map(Path::of);
        } catch (InvalidPathException wrong) {
            return Optional.empty();
        }
    }

    private static String starter() throws IOException {
        try (InputStream text = requireNonNull(InitCommand.class.getResourceAsStream("starter.yaml"))) {
            return new String(text.readAllBytes(), UTF_8);
        }
    }

    private static String shellWord(String path) {
        String word = (path.startsWith("-") ? "./" : "") + path;
        return word.matches("[\\w./:-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
