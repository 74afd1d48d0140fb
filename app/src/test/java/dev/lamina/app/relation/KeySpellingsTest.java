package dev.lamina.app.relation;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Tokens;
import dev.lamina.testkit.databases.TestPostgres;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An existing table may accept several spellings of one key. Every path must then agree with its foreign keys. */
class KeySpellingsTest extends OnExistingTables {
    private static final String TRACKER = Tokens.AUTH + """
        resources:
          orgs: {table: orgs, access: [{who: anyone}], fields: {id: string, plan: {type: string, filterable: true}}}
          members: {table: members, access: [{who: anyone}], fields: {id: string, org: {type: reference, to: orgs, inverse: members}}}
          tasks:
            table: tasks
            access: [{who: authenticated, where: '{org.members.id: $auth.sub}'}]
            fields:
              id: string
              org: {type: reference, to: orgs, inverse: tasks}
              advert: {type: string, readWhere: '{org.plan: {$ne: "pro"}}'}
        """;

    private boolean records;

    @Override
    public boolean records() {
        return records;
    }

    private Client serveTracker(String collationOfOrgs, String rows) throws SQLException {
        createSqlite("""
        CREATE TABLE orgs (id TEXT PRIMARY KEY COLLATE %s, plan TEXT);
        CREATE TABLE members (id TEXT PRIMARY KEY, org TEXT COLLATE NOCASE);
        CREATE TABLE tasks (id TEXT PRIMARY KEY, org TEXT COLLATE NOCASE, advert TEXT);
        """.formatted(collationOfOrgs) + rows);
        serve(TRACKER);
        return http.with(Tokens.as("bob"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anExactKeyKeepsTwoSpellingsApartThoughItsReferrersIgnoreCase(boolean withMiddleware) throws SQLException {
        records = withMiddleware;
        Client bob = serveTracker("BINARY", """
        INSERT INTO orgs VALUES ('red', 'pro'), ('RED', 'pro');
        INSERT INTO members VALUES ('bob', 'RED');
        INSERT INTO tasks VALUES ('other', 'red', NULL), ('own', 'RED', NULL)""");

        bob.get("/tasks").ids("own");
        bob.get("/tasks/other").is(404);
        bob.delete("/tasks/other").is(404);
        bob.post("/tasks", "{'id':'new','org':'red'}").is(403);
        bob.get("/orgs", "filter={tasks: {$exists: true}}").ids("RED");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aKeyThatIgnoresCaseIsOneKeyInRulesAndFieldConditions(boolean withMiddleware) throws SQLException {
        records = withMiddleware;
        Client bob = serveTracker("NOCASE", """
        INSERT INTO orgs VALUES ('red', 'pro');
        INSERT INTO members VALUES ('bob', 'Red');
        INSERT INTO tasks VALUES ('t', 'RED', 'Only free plans show this.')""");

        bob.get("/tasks").gives("[{'id':'t','org':'RED'}]");
        bob.patch("/tasks/t", "{}").is(200);
        bob.post("/tasks", "{'id':'u','org':'rED'}").is(201);
        bob.get("/orgs/red/tasks").ids("t u");
        bob.get("/orgs", "filter={tasks: {$exists: false}}").ids("");
    }

    @Test
    void aCountIncludesEachSpellingOfANumericKey() throws SQLException {
        serveNew("""
          CREATE TABLE sizes (id numeric(10, 2) PRIMARY KEY); INSERT INTO sizes VALUES (1.5), (2);
          CREATE TABLE shoes (id integer PRIMARY KEY, size numeric REFERENCES sizes); INSERT INTO shoes VALUES (1, 1.5), (2, 1.50), (3, 2)""");
        http.get("/sizes", "fields=n:shoes(count:true)").gives("[{'n':2},{'n':1}]");
    }

    @Test
    void anotherSpellingDoesNotGetPastAReferencesFilter() throws SQLException {
        String key = "aaaaaaaa-0000-0000-0000-000000000002";
        url = TestPostgres.newDatabase();
        sql("CREATE TABLE projects (id uuid PRIMARY KEY, org text, span interval); INSERT INTO projects VALUES ('" + key
                + "', 'blue', NULL);" + "CREATE TABLE tasks (id text PRIMARY KEY, org text, project uuid)");
        serve("""
        resources:
          projects: {table: projects, fields: {id: string, org: string, span: {type: string, filterable: true}}}
          tasks: {table: tasks, fields: {id: string, org: string, project: {type: reference, to: projects, where: '{org: $item.org}'}}}
          notes: {fields: {id: string, project: {type: reference, to: projects}}}
        """);

        http.post("/tasks", "{'id':'a','org':'red','project':'" + key.toUpperCase(Locale.ROOT) + "'}")
                .issue("project", "must refer to");
        http.post("/tasks", "{'id':'a','org':'blue','project':'" + key.toUpperCase(Locale.ROOT) + "'}")
                .is(201);
        for (String resource : List.of("/tasks", "/notes")) {
            http.get(resource, "filter={project.span: \"junk\"}")
                    .issue("filter", "span of projects: an operand is not a valid value");
            http.get(resource, "filter={project.span: \"junk\"}", "limit=0", "total=1")
                    .issue("filter", "span of projects");
        }
    }
}
