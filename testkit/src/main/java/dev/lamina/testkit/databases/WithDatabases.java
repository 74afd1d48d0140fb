package dev.lamina.testkit.databases;

import java.io.IOException;
import java.util.logging.LogManager;

/** Runs a command with the URLs of new test databases in {@code POSTGRES_URL} and {@code MONGO_URL}. */
public final class WithDatabases {
    private WithDatabases() {}

    public static void main(String[] command) throws IOException, InterruptedException {
        LogManager.getLogManager().reset();
        ProcessBuilder process = new ProcessBuilder(command).inheritIO();
        process.environment().put("POSTGRES_URL", TestPostgres.newDatabase());
        process.environment().put("MONGO_URL", TestMongo.newDatabase());
        System.exit(process.start().waitFor());
    }
}
