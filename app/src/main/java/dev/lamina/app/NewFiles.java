package dev.lamina.app;

import dev.lamina.app.definition.UsageException;
import dev.lamina.error.StartException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Creates files without replacing any, and deletes them again unless they are kept, also after Ctrl-C. */
final class NewFiles implements AutoCloseable {
    private final List<Path> created = new CopyOnWriteArrayList<>();
    private final Thread onExit = new Thread(this::delete);

    NewFiles() {
        Runtime.getRuntime().addShutdownHook(onExit);
    }

    /** Returns a SQLite file together with those that SQLite keeps beside it. */
    static List<Path> ofDatabase(Path file) {
        return Stream.of("", "-wal", "-shm", "-journal")
                .map(suffix -> Path.of(file + suffix))
                .toList();
    }

    static void requireAbsent(Path file) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw exists(file);
        }
    }

    private static UsageException exists(Path file) {
        return new UsageException("lamina: " + file + " exists already, and init overwrites no file. Move it away,"
                + " choose other names with --output or --storage, or add rows with \"lamina import\".");
    }

    void write(Path file, String text) {
        try {
            created.add(Files.createFile(file));
            Files.writeString(file, text);
        } catch (FileAlreadyExistsException meanwhile) {
            throw exists(file);
        } catch (IOException failure) {
            String why = failure instanceof NoSuchFileException
                    ? "its folder does not exist"
                    : failure instanceof AccessDeniedException ? "no permission" : failure.getMessage();
            throw new StartException("cannot write " + file + ": " + why, failure);
        }
    }

    /** SQLite takes an empty file for a new database. */
    void createDatabase(Path file) {
        write(file, "");
        created.addAll(ofDatabase(file));
    }

    void keep() {
        created.clear();
    }

    private void delete() {
        try {
            for (Path file : created) {
                Files.deleteIfExists(file);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Override
    public void close() {
        delete();
        try {
            Runtime.getRuntime().removeShutdownHook(onExit);
        } catch (IllegalStateException exitingAlready) {
            // The hook is running, and deletes the same files.
        }
    }
}
