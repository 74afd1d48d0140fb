package dev.lamina.app;

import java.nio.file.Path;
import java.util.UUID;

/** The stores that the same tests run on. */
enum Store {
    MEMORY,
    SQLITE;

    /** The URL of a new, empty database. */
    String newDatabase(Path folder) {
        return switch (this) {
            case MEMORY -> "memory:";
            case SQLITE -> "sqlite:" + folder.resolve(UUID.randomUUID() + ".db");
        };
    }
}
