package dev.lamina.sql;

import dev.lamina.testkit.StorerContract;
import dev.lamina.testkit.databases.TestPostgres;

class PostgresContractTest extends StorerContract {
    @Override
    protected String newDatabase() {
        return TestPostgres.newDatabase();
    }

    @Override
    protected boolean isDurable() {
        return true;
    }
}
