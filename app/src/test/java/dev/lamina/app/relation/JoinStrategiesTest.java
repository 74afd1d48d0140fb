package dev.lamina.app.relation;

import dev.lamina.Api;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Store;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.testkit.RelationCheck;
import dev.lamina.testkit.databases.TestPostgres;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the random relation check in the ways of evaluating a join that the store contract does not reach. */
class JoinStrategiesTest extends OnExistingTables {
    private static final String TABLES = """
        CREATE TABLE tags (id integer PRIMARY KEY, n integer, text TEXT_TYPE, owner TEXT_TYPE);
        CREATE TABLE posts (id TEXT_TYPE PRIMARY KEY, n integer, text TEXT_TYPE, author TEXT_TYPE, lead bigint, pinned TEXT_TYPE, tags JSON_TYPE, lines JSON_TYPE);
        CREATE TABLE comments (id TEXT_TYPE PRIMARY KEY, n integer, text TEXT_TYPE, post TEXT_TYPE, "by" TEXT_TYPE)""";

    @ParameterizedTest
    @EnumSource(Store.class)
    void withTooManyRelatedItemsAStoreTestsItsItemsInBatches(Store store) {
        Api.Builder builder = Api.builder()
                .storage(store.newDatabase(folder))
                .use(next -> next)
                .limits(Limits.DEFAULT.with(Limit.RELATED_IDS, 2));

        RelationCheck.run(builder, resource -> resource, 11, 60);
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRES"})
    void withManyRelatedItemsASqlStoreRunsASemiJoin(Store store) {
        Api.Builder builder =
                Api.builder().storage(store.newDatabase(folder)).limits(Limits.DEFAULT.with(Limit.RELATED_IDS, 1));

        RelationCheck.run(
                builder,
                resource -> resource,
                Long.getLong("lamina.seed", 15),
                Integer.getInteger("lamina.queries", 2_000) / 10);
    }

    @Test
    void resourcesMayBeInDifferentStores() {
        String other = Store.SQLITE.newDatabase(folder);

        RelationCheck.run(
                Api.builder().storage("memory:"),
                resource -> resource.name().equals("posts") ? resource.storage(other) : resource,
                12,
                150);
    }

    @Test
    void existingTablesOfSqliteJoinEachOtherAndDocuments() throws SQLException {
        createSqlite(TABLES.replace("TEXT_TYPE", "TEXT").replace("JSON_TYPE", "JSON"));

        RelationCheck.run(Api.builder().storage(url), JoinStrategiesTest::onTable, 13, 200);
    }

    @Test
    void existingTablesOfPostgresJoinEachOtherAndDocuments() throws SQLException {
        url = TestPostgres.newDatabase();
        sql(TABLES.replace("TEXT_TYPE", "text COLLATE \"C\"").replace("JSON_TYPE", "jsonb"));

        RelationCheck.run(Api.builder().storage(url), JoinStrategiesTest::onTable, 14, 200);
    }

    /** People are softly deleted, which an existing table does not allow, so they stay documents. */
    private static Resource onTable(Resource resource) {
        return resource.hasSoftDelete() ? resource : resource.table(resource.name());
    }
}
