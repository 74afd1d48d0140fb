package dev.lamina.sql.postgres;

import dev.lamina.sql.SqlStorage;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import java.util.List;

/** Opens {@code postgres://}, {@code postgresql://} and {@code jdbc:postgresql:}. */
public final class PostgresProvider implements StorageProvider {
    public PostgresProvider() {}

    @Override
    public List<String> schemes() {
        return List.of("postgres://", "postgresql://", "jdbc:postgresql:");
    }

    @Override
    public Storage open(String url) {
        return SqlStorage.open(new PostgresDatabase(PostgresUrl.parse(url)));
    }

    @Override
    public Storage openForReading(String url) {
        return SqlStorage.openForReading(new PostgresDatabase(PostgresUrl.parse(url)));
    }

    @Override
    public IntrospectionResult survey(String url) {
        try (SqlStorage storage = SqlStorage.open(new PostgresDatabase(PostgresUrl.parse(url)))) {
            return storage.survey();
        }
    }
}
