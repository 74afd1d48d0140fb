package dev.lamina.sql.postgres;

import dev.lamina.testkit.StorerContract;
import dev.lamina.testkit.databases.TestPostgres;
import org.junit.jupiter.api.Test;

class PostgresContractTest extends StorerContract {
    @Override
    protected String newDatabase() {
        return TestPostgres.newDatabase();
    }

    @Override
    protected boolean aggregates() {
        return true;
    }

    @Override
    protected boolean isDurable() {
        return true;
    }

    /** This seed's clear once took more than its window. */
    @Test
    void aWindowedClearTakesItsWindowAndNoMore() {
        agreesUnderSeed(29);
    }
}
