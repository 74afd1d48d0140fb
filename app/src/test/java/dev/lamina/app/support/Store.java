package dev.lamina.app.support;

import dev.lamina.testkit.StandInLimitation;
import dev.lamina.testkit.databases.TestMongo;
import dev.lamina.testkit.databases.TestPostgres;
import java.nio.file.Path;
import java.util.Set;
import java.util.UUID;

/** The stores that the same tests run on. */
public enum Store {
    MEMORY,
    SQLITE,
    POSTGRES,
    MONGO;

    public Set<StandInLimitation> flaws() {
        return this == MONGO ? TestMongo.flaws() : Set.of();
    }

    /** The URL of a new, empty database. */
    public String newDatabase(Path folder) {
        return switch (this) {
            case MEMORY -> "memory:";
            case POSTGRES -> TestPostgres.newDatabase();
            case MONGO -> TestMongo.newDatabase();
            case SQLITE -> "sqlite:" + folder.resolve(UUID.randomUUID() + ".db");
        };
    }
}
