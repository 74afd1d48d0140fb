package dev.lamina.mongo;

import dev.lamina.testkit.StandInLimitation;
import dev.lamina.testkit.StorerContract;
import dev.lamina.testkit.databases.TestMongo;
import java.util.Set;

class MongoContractTest extends StorerContract {
    @Override
    protected String newDatabase() {
        return TestMongo.newDatabase();
    }

    @Override
    protected boolean isDurable() {
        return true;
    }

    @Override
    protected boolean aggregates() {
        return true;
    }

    @Override
    protected Set<StandInLimitation> flaws() {
        return TestMongo.flaws();
    }
}
