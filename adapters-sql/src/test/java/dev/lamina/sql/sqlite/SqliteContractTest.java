package dev.lamina.sql.sqlite;

import dev.lamina.testkit.StorerContract;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.io.TempDir;

class SqliteContractTest extends StorerContract {
    @TempDir
    static Path folder;

    @Override
    protected String newDatabase() {
        return "sqlite:" + folder.resolve(UUID.randomUUID() + ".db");
    }

    @Override
    protected boolean aggregates() {
        return true;
    }

    @Override
    protected boolean isDurable() {
        return true;
    }
}
