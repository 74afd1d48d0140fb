package dev.lamina.app;

import dev.lamina.app.definition.UsageException;
import dev.lamina.call.Import;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.TextDecoder;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Opens a file of rows that the command line names, and prints messages about it under that name. */
final class DataFile implements Closeable {
    /** Says that a file is malformed, in a message that starts with its name. */
    static final class Unreadable extends RuntimeException {
        Unreadable(String message, Throwable cause) {
            super(message, cause);
        }
    }

    private final Path name;
    private final Path content;
    private final PrintWriter err;
    private final Set<String> notices = ConcurrentHashMap.newKeySet();

    private DataFile(Path name, Path content, PrintWriter err) {
        this.name = name;
        this.content = content;
        this.err = err;
    }

    /** @param name a file, or {@code -} for standard input */
    static DataFile open(Path name, PrintWriter err) throws IOException {
        boolean isInput = name.toString().equals("-");
        if (!isInput && (!Files.isReadable(name) || Files.isDirectory(name))) {
            throw new UsageException(name + ": "
                    + (Files.isDirectory(name)
                            ? "it is a folder"
                            : Files.exists(name) ? "no permission to read it" : "no such file"));
        }
        if (!isInput && Files.isRegularFile(name)) {
            return new DataFile(name, name, err);
        }
        // The rows are read more than once, which a pipe does not allow.
        Path copy = Files.createTempFile("lamina-import", "");
        try (InputStream pipe = isInput ? System.in : Files.newInputStream(name);
                OutputStream kept = Files.newOutputStream(copy)) {
            pipe.transferTo(kept);
        } catch (IOException failure) {
            Files.delete(copy);
            throw failure;
        }
        return new DataFile(name, copy, err);
    }

    TextDecoder text(FileOptions fileOptions) {
        return new TextDecoder(() -> Files.newInputStream(content), fileOptions, this::notice);
    }

    /** Runs work that reads the file, and adds the file's name to its failures. */
    <T> T reading(Supplier<T> work) {
        try {
            return work.get();
        } catch (UncheckedIOException failure) {
            throw new StartException("cannot read " + name + ": " + failure.getMessage(), failure);
        } catch (LaminaException failure) {
            if (failure.failure() != Failure.MALFORMED_BODY) {
                throw failure;
            }
            throw new Unreadable(
                    name + ": " + String.valueOf(failure.getMessage()).replaceFirst("^Malformed body: ", ""), failure);
        }
    }

    /** Prints each notice once, however often the file is read. */
    void notice(String notice) {
        if (notices.add(notice)) {
            err.println(name + ": " + notice);
        }
    }

    void print(List<Import.Problem> problems) {
        for (Import.Problem problem : problems) {
            String what = (problem.path().isEmpty() ? "" : problem.path() + ": ") + problem.message();
            err.println(name + ":" + problem.line() + (problem.column() == 0 ? "" : ":" + problem.column()) + ": "
                    + what.replaceAll("\\p{Cc}", "?"));
        }
    }

    @Override
    public void close() throws IOException {
        if (!content.equals(name)) {
            Files.delete(content);
        }
    }
}
