package dev.lamina.sql.sqlite;

import dev.lamina.error.StartException;
import dev.lamina.sql.SqlStorage;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.value.Texts;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;

/** Opens {@code sqlite:FILE}, creating the file if it is missing. */
public final class SqliteProvider implements StorageProvider {
    private static final String SCHEME = "sqlite:";

    public SqliteProvider() {}

    @Override
    public List<String> schemes() {
        return List.of(SCHEME);
    }

    @Override
    public Storage open(String url) {
        return SqlStorage.open(new SqliteDatabase(file(url), true));
    }

    @Override
    public Storage openExisting(String url) {
        return SqlStorage.open(new SqliteDatabase(existing(url), true));
    }

    @Override
    public Storage openForReading(String url) {
        Path file = file(url);
        return SqlStorage.openForReading(new SqliteDatabase(file, !Files.exists(file) || Files.isWritable(file)));
    }

    @Override
    public IntrospectionResult survey(String url) {
        try (SqlStorage storage = SqlStorage.open(new SqliteDatabase(existing(url), false))) {
            return storage.survey();
        }
    }

    private static Path existing(String url) {
        if (!Files.exists(file(url))) {
            throw new StartException("there is no file " + file(url));
        }
        return file(url);
    }

    private static Path file(String url) {
        String name = url.substring(SCHEME.length()).replaceFirst("^//", "");
        if (name.isBlank() || name.equals(":memory:")) {
            throw new StartException("a SQLite URL needs a file, as in sqlite:app.db; for no file, use memory:");
        }
        try {
            return Path.of(name).toAbsolutePath().normalize();
        } catch (InvalidPathException wrong) {
            throw new StartException(Texts.quote(name) + " is not a valid file name", wrong);
        }
    }
}
