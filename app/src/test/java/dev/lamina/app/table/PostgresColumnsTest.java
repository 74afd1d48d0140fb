package dev.lamina.app.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Logged;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Tokens;
import dev.lamina.testkit.databases.TestPostgres;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A filter or a sort on an existing table compares each type as PostgreSQL does. */
class PostgresColumnsTest extends OnExistingTables {
    /** An extension belongs to the whole database, so it gets a schema that each test's search path can name. */
    private void createWithCitext(String statements) {
        url = TestPostgres.newDatabase();
        TestPostgres.execute(url, "CREATE EXTENSION IF NOT EXISTS citext SCHEMA public");
        url += ",public";
        TestPostgres.execute(url, statements);
    }

    @Test
    void filtersAndSortsAgreeWithTheDatabase() throws SQLException {
        createWithCitext("""
                CREATE TABLE rows (id int PRIMARY KEY, mail citext, ip inet, mac macaddr, wait interval, clock time, span int4range, at timestamptz, day date);
                INSERT INTO rows VALUES
                  (1, 'Ann@X', '10.0.0.7', '08:00:2b:01:02:03', '10 days', '09:00', '[1,10]', '2024-01-01 00:00:00.000100Z', '2020-12-31'),
                  (2, 'bob@x', '9.0.0.0/8', '08:00:2b:01:02:04', '2 days', '10:00', '[2,3)', '2024-01-01 00:00:00.000400Z', '2021-01-01'),
                  (3, 'CY@X', '::1', NULL, '25 hours', NULL, '[10,11)', '2024-01-01 00:00:00.001Z', NULL),
                  (4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)""");
        serve(introspect());

        for (String line : """
                {mail: 'ann@x'}                                  | mail = 'ann@x'
                {mail: {$in: ['BOB@X', 'cy@x', null]}}           | mail IN ('BOB@X', 'cy@x') OR mail IS NULL
                {mail: {$ne: 'ANN@X'}}                           | mail IS DISTINCT FROM 'ANN@X'
                {mail: {$gt: 'B'}}                               | mail > 'B'
                {ip: '10.0.0.7'}                                 | ip = '10.0.0.7'
                {ip: {$in: ['10.0.0.7/32', '0:0::1']}}           | ip IN ('10.0.0.7', '::1')
                {ip: {$lt: '10.0.0.0'}}                          | ip < '10.0.0.0'
                {ip: {$regex: '7$'}}                             | host(ip) ~ '7$'
                {mac: '08-00-2B-01-02-03'}                       | mac = '08-00-2B-01-02-03'
                {wait: {$gte: '48 hours'}}                       | wait >= '48 hours'
                {clock: '9:00'}                                  | clock = '9:00'
                {span: '[1,10]'}                                 | span = '[1,10]'
                {at: '2024-01-01T00:00:00.000400Z'}              | at = '2024-01-01T00:00:00.000400Z'
                {at: {$gt: '2024-01-01T01:00:00.0001+01:00'}}    | at > '2024-01-01T00:00:00.0001Z'
                {at: {$lte: '2024-01-01T00:00:00.000399Z'}}      | at <= '2024-01-01T00:00:00.000399Z'
                {at: {$in: ['2024-01-01T00:00:00.000100Z', '2024-01-01T00:00:00.001Z']}} | id IN (1, 3)
                {day: {$lt: '2021'}}                             | day < '2021-01-01'
                {day: {$gte: '2021-01'}}                         | day >= '2021-01-01'
                """.lines().toList()) {
            String[] parts = line.split(" *\\| *", -1);
            List<String> wanted = sql("SELECT id FROM rows WHERE " + parts[1] + " ORDER BY id");
            assertThat(wanted).as(line).isNotEmpty();
            http.get("/rows", "filter=" + parts[0]).ids(String.join(" ", wanted));
        }
        for (String column : List.of("mail", "ip", "wait", "span")) {
            assertThat(pagedIds("/rows", column))
                    .as(column)
                    .isEqualTo(sql("SELECT id FROM rows ORDER BY " + column + " NULLS FIRST, id"));
        }
        http.get("/rows", "fields=ip").gives("[{'ip':'10.0.0.7'},{'ip':'9.0.0.0/8'},{'ip':'::1'},{'ip':null}]");
    }

    @Test
    void anOperandOfAnotherTypeIsRefusedAndSuchAnIdIsNotFound() {
        serveNew("CREATE TABLE rows (ip inet PRIMARY KEY, wait interval, others inet[])");

        http.post("/rows", "{'id':'10.0.0.7','others':['10.0.0.8']}").has("Location", "/rows/10.0.0.7");
        http.get("/rows/10.0.0.7%2F32").has("{'id':'10.0.0.7'}");
        http.get("/rows?others=10.0.0.8").ids("10.0.0.7");
        http.get("/rows/nonsense").is(404);
        http.delete("/rows/nonsense").is(404);
        http.put("/rows/nonsense", "{}").is(422);
        http.get("/rows?wait=soon").issue("filter", "wait: an operand is not a valid value for its column");
        http.get("/rows?wait=soon&limit=0&total=1").is(422);
        http.delete("/rows?wait=soon").is(422);
    }

    @Test
    void aKeyThatIgnoresCaseIsFoundInAnyCase() throws SQLException {
        createWithCitext("""
                CREATE TABLE users (name citext PRIMARY KEY, n int); CREATE TABLE posts (id int PRIMARY KEY, author citext REFERENCES users);
                INSERT INTO users VALUES ('Ann', 1); INSERT INTO posts VALUES (1, 'ANN'), (2, 'Ann')""");
        serve(writable(introspect()));

        http.patch("/users/ann", "{'n':2}").gives("{'id':'Ann','n':2}");
        http.get("/posts", "fields=author{id}").gives("[{'author':{'id':'Ann'}},{'author':{'id':'Ann'}}]");
        http.delete("/posts?author=ann").has("X-Total", "2");
        assertThat(sql("SELECT name FROM users")).containsExactly("Ann");
    }

    @Test
    void anAccessRuleStaysExact() {
        createWithCitext("CREATE TABLE rows (id int PRIMARY KEY, owner citext); INSERT INTO rows VALUES (1, 'ann')");
        serve(Tokens.AUTH + """
                resources:
                  rows:
                    table: rows
                    access: [{who: authenticated, where: '{owner: $auth.sub}'}]
                    fields: {id: integer, owner: {type: string, filterable: true}}
                """);

        http.with(Tokens.as("ANN")).get("/rows", "filter={owner: 'ANN'}").ids("");
        http.with(Tokens.as("ann")).get("/rows", "filter={owner: 'ANN'}").ids("1");
    }

    @Test
    void aReferenceMaySpellItsTargetAsTheDatabaseAllows() {
        serveNew("""
                CREATE TABLE hosts (ip inet PRIMARY KEY); CREATE TABLE links (id int PRIMARY KEY, ip inet REFERENCES hosts);
                INSERT INTO hosts VALUES ('10.0.0.7')""");

        http.post("/links", "{'id':1,'ip':'10.0.0.7/32'}").gives("{'id':1,'ip':'10.0.0.7'}");
        http.post("/links", "[{'id':2,'ip':'10.0.0.7'},{'id':3,'ip':'junk'}]")
                .issues("{'1.ip':['not found in hosts']}");
        http.delete("/hosts/junk").is(404);
    }

    @Test
    void pagingKeepsRowsWhoseKeysDifferOnlyInCase() {
        createWithCitext("CREATE TABLE rows (name citext); INSERT INTO rows VALUES ('a'), ('b'), ('A'), ('c')");
        serve("resources: {rows: {table: rows, fields: {id: {type: string, column: name}}}}");

        List<String> log = Logged.during(
                () -> assertThat(paged("/rows", "limit=1")).hasSize(4).doesNotHaveDuplicates());

        assertThat(log).singleElement().asString().contains("repeats the key");
    }
}
