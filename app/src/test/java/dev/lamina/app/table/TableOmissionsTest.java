package dev.lamina.app.table;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.lamina.app.support.Logged;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Program;
import dev.lamina.testkit.databases.TestMongo;
import dev.lamina.testkit.databases.TestPostgres;
import java.sql.SQLException;
import java.util.List;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing in an existing table is dropped without a word. */
class TableOmissionsTest extends OnExistingTables {
    private static final String KEYLESS =
            "resources: {rows: {table: rows, fields: {id: {type: integer, column: k}, n: {type: number, sortable: true}}}}";

    private void create(boolean onPostgres, String statements) throws SQLException {
        if (onPostgres) {
            url = TestPostgres.newDatabase();
            TestPostgres.execute(url, statements);
        } else {
            createSqlite(statements);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noIdIsGuessedWithoutEvidence(boolean onPostgres) throws SQLException {
        create(onPostgres, """
                CREATE TABLE shops (code text PRIMARY KEY, city text); CREATE TABLE sales (shop text, amount int);
                INSERT INTO shops VALUES ('a', 'Oslo');
                CREATE VIEW empty AS SELECT shop, amount FROM sales;
                CREATE VIEW joined AS SELECT code AS id, amount FROM shops JOIN sales ON shop = code;
                CREATE VIEW single AS SELECT city FROM shops;
                CREATE VIEW grouped AS SELECT sum(amount) AS total, shop FROM sales GROUP BY shop;
                CREATE VIEW narrowed AS SELECT city, s.code FROM shops AS s WHERE city = 'Rome'""");

        String yaml = introspect();

        assertThat(yaml).contains("# \"empty\" is left out", "# \"joined\" is left out", "# \"single\" is left out");
        assertThat(yaml).containsPattern("(?s)table: grouped((?!table:).)*id: \\{type: string, column: shop");
        assertThat(yaml).containsPattern("(?s)table: narrowed((?!table:).)*id: \\{type: string, column: code");
        assertThat(yaml.contains("# \"sales\" is left out"))
                .as("only SQLite has a rowid")
                .isEqualTo(onPostgres);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rowsThatShareAnIdAreAllListedAndReported(boolean onPostgres) throws SQLException {
        create(
                onPostgres,
                "CREATE TABLE rows (k int, n int); INSERT INTO rows VALUES (1, 3), (1, 1), (2, 5), (1, 2), (2, 4), (3, 6), (4, 7)");
        serve(KEYLESS);

        List<String> log = Logged.during(() -> assertThat(paged("/rows", "limit=2"))
                .map(item -> item.asObject().get("n").asLong())
                .containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 7L));

        assertThat(log)
                .singleElement()
                .asString()
                .startsWith("WARNING In some rows of \"rows\", the column \"k\" repeats the key");
        assertThat(onRows(0, "export").err()).contains("In 3 rows of \"rows\", the column \"k\" repeats");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void nullKeysAndUnreadableValuesAreLoggedOnceAndCountedInAnExport(boolean onPostgres) throws SQLException {
        String infinity = onPostgres ? "'Infinity'" : "9e999";
        create(
                onPostgres,
                "CREATE TABLE rows (k int UNIQUE, n float8); INSERT INTO rows VALUES (NULL, 1), (NULL, 2), (1, "
                        + infinity + "), (2, NULL), (3, 0), (4, " + infinity + "), (5, " + infinity + ")");
        serve(KEYLESS);

        List<String> log =
                Logged.during(() -> assertThat(pagedIds("/rows", "-n")).containsExactly("1", "4", "5", "3", "2"));

        assertThat(log)
                .hasSize(2)
                .anyMatch(line -> line.contains("\"rows\", the column \"k\" is null"))
                .anyMatch(line -> line.contains("\"rows\", the column \"n\" holds"));
        Program.Output export = onRows(0, "export");
        assertThat(export.out().lines()).hasSize(5);
        assertThat(export.err().lines()).hasSize(2);
        assertThat(export.err())
                .contains(
                        "In 3 rows of \"rows\", the column \"n\" holds",
                        "In 2 rows of \"rows\", the column \"k\" is null");
    }

    @Test
    void aTextThatIsNoTimeOrBooleanSortsAsNullAndIsReported() throws SQLException {
        createSqlite("""
                CREATE TABLE rows (id INTEGER PRIMARY KEY, at DATETIME, ok BOOLEAN);
                INSERT INTO rows VALUES (1, '2024-01-01', 1), (2, 'soon', 'maybe'), (3, '31.01.2020', 'maybe'), (4, NULL, NULL), (5, '2023-01-01', 0)""");
        serve(introspect());

        assertThat(pagedIds("/rows", "at")).containsExactly("2", "3", "4", "5", "1");
        assertThat(pagedIds("/rows", "ok")).containsExactly("2", "3", "4", "5", "1");
        assertThat(onRows(0, "export").err())
                .contains("In 2 rows of \"rows\", the column \"at\"", "In 2 rows of \"rows\", the column \"ok\"");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRoleWithOnlySelectCanExport(boolean isExistingTable) throws SQLException {
        create(true, "CREATE TABLE others (id int PRIMARY KEY, secret text); CREATE TABLE closed (id int PRIMARY KEY)");
        serve(
                "resources: {closed: {table: closed, fields: {id: integer}}, rows: {%s fields: {id: integer, secret: {type: string, hidden: true}}}}"
                        .formatted(isExistingTable ? "table: others," : "softDelete: true, history: true,"));
        http.put("/rows/1", "{}").is(201);
        String role = sql("SELECT current_schema()").getFirst();
        sql("CREATE ROLE %1$s; GRANT USAGE ON SCHEMA %1$s TO %1$s; GRANT SELECT ON %2$s TO %1$s"
                .formatted(role, isExistingTable ? "others" : "ALL TABLES IN SCHEMA " + role));
        String owner = url;
        url += "&options=-c%20role=" + role;

        assertThat(onRows(0, "export").out()).isEqualTo("{\"id\":1}\n");

        url = owner;
        sql("DROP OWNED BY %1$s; DROP ROLE %1$s".formatted(role));
    }

    @Test
    void aValueOfAnExistingCollectionIsCountedToo() {
        url = TestMongo.newDatabase();
        try (MongoClient client = MongoClients.create(url)) {
            client.getDatabase(new ConnectionString(url).getDatabase())
                    .getCollection("rows")
                    .insertMany(List.of(
                            Document.parse("{_id: 1, n: NaN}"),
                            Document.parse("{_id: 2, n: null}"),
                            Document.parse("{_id: 3, n: 1.5}")));
        }
        load("resources: {rows: {fields: {id: integer, n: {type: number, nullable: true}}}}");

        assertThat(onRows(0, "export").err().lines())
                .singleElement()
                .asString()
                .contains("In 1 row of \"rows\", the column \"n\" holds");
    }
}
