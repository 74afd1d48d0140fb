package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Program;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Store;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ForeignKeysTest extends OnExistingTables {
    private static final String SCHEMA = """
        CREATE TABLE users (id integer PRIMARY KEY, login text UNIQUE, name text, boss integer REFERENCES users, badges text);
        CREATE TABLE profiles (user_id integer PRIMARY KEY REFERENCES users ON DELETE CASCADE, bio text);
        CREATE TABLE messages (id integer PRIMARY KEY, sender integer NOT NULL REFERENCES users, recipient integer REFERENCES users);
        CREATE TABLE badges (id integer PRIMARY KEY, login text REFERENCES users (login));
        CREATE TABLE pairs (user_id integer REFERENCES users, n integer, PRIMARY KEY (user_id, n));
        INSERT INTO users VALUES (1, 'ann', 'Ann', NULL, NULL), (2, 'bob', 'Bob', 1, NULL), (3, NULL, 'Cy', 2, NULL);
        INSERT INTO profiles VALUES (1, 'first');
        INSERT INTO messages VALUES (1, 1, 2), (2, 2, NULL), (3, 2, 1);
        INSERT INTO badges VALUES (1, 'bob'), (2, NULL);
        INSERT INTO pairs VALUES (1, 1), (2, 1), (2, 2)""";

    @Override
    public boolean records() {
        return false;
    }

    private void serveSchema(Store store) throws SQLException {
        if (store == Store.POSTGRES) {
            serveNew(SCHEMA);
        } else {
            createSqlite(SCHEMA);
            serve(writable(introspect()));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRES"})
    void eachForeignKeyGetsAnInverseNamedAfterItsTableAndIfNeededItsField(Store store) throws SQLException {
        serveSchema(store);

        http.get(
                        "/users/2",
                        "fields=users{id},messages_by_sender{id},messages_by_recipient{id},badges_by_login{id},pairs{id},profiles")
                .gives("""
        {'users':[{'id':3}],'messages_by_sender':[{'id':2},{'id':3}],'messages_by_recipient':[{'id':1}],
         'badges_by_login':[{'id':1}],'pairs':[{'id':'2,1'},{'id':'2,2'}],'profiles':[]}""");
        assertThat(introspect()).doesNotContain("is not mapped");
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRES"})
    void aNullKeyLeadsToNoItem(Store store) throws SQLException {
        serveSchema(store);

        assertThat(pagedIds("/messages", "-recipient.name")).containsExactly("1", "3", "2");
        assertThat(paged("/messages", "filter={recipient.name: {$ne: \"Bob\"}}", "fields=id"))
                .isEqualTo(Response.json("[{'id':2},{'id':3}]").asList());
        http.get("/users", "filter={badges_by_login: {$exists: false}}", "fields=id")
                .gives("[{'id':1},{'id':3}]");
        http.get("/badges", "filter={login.name: \"Bob\"}", "fields=login{id}").gives("[{'login':{'id':2}}]");
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRES"})
    void aPrimaryKeyThatIsAForeignKeyIsBothTheIdAndAReference(Store store) throws SQLException, IOException {
        serveSchema(store);

        http.post("/profiles", "{'id':3,'bio':'third'}").gives("{'id':3,'user_id':3,'bio':'third'}");
        http.patch("/profiles/3", "{'bio':'last','user_id':3}").is(200);
        http.patch("/profiles/3", "{'user_id':2}").issue("user_id", "read-only");
        http.post("/profiles", "{'id':9}").is(422);
        http.get("/profiles", "sort=-user_id.name", "fields=user_id{name}")
                .gives("[{'user_id':{'name':'Cy'}},{'user_id':{'name':'Ann'}}]");
        http.get("/users", "filter={profiles.bio: \"last\"}", "fields=id").gives("[{'id':3}]");

        ObjectValue exported = api.resource("profiles").read(3).document();
        http.delete("/profiles/3").is(204);
        String file = folder.resolve("profiles.ndjson").toString();
        Files.writeString(Path.of(file), exported.toString());
        Program.run(0, "import", folder.resolve("api.yaml").toString(), "profiles", file, "--storage", url);
        http.delete("/users/3").is(204);
        assertThat(sql("SELECT user_id FROM profiles")).containsExactly("1");
    }

    @Test
    void aKeyThatIgnoresCaseIsFollowedInAnySpellingAndInBothDirections() throws SQLException {
        createSqlite("""
        CREATE TABLE users (id TEXT PRIMARY KEY COLLATE NOCASE, name TEXT);
        CREATE TABLE notes (id integer PRIMARY KEY, owner TEXT REFERENCES users);
        INSERT INTO users VALUES ('ann', 'Ann'), ('bob', 'Bob'), ('cy', 'Cy');
        INSERT INTO notes VALUES (1, 'ANN'), (2, 'ann'), (3, 'Bob')""");
        serve(introspect());

        http.get("/notes", "filter={owner.name: \"Ann\"}", "fields=id").gives("[{'id':1},{'id':2}]");
        http.get("/notes", "filter={owner.name: {$ne: \"Ann\"}}", "fields=id").gives("[{'id':3}]");
        http.get("/users", "filter={notes: {$exists: true}}").ids("ann bob");
        http.get("/users", "filter={notes: {$exists: false}}").ids("cy");
        http.get("/users/ann/notes", "fields=id").gives("[{'id':1},{'id':2}]");
        http.get("/users", "fields=notes{id}")
                .gives("[{'notes':[{'id':1},{'id':2}]},{'notes':[{'id':3}]},{'notes':[]}]");
        assertThat(pagedIds("/notes", "-owner.name")).containsExactly("3", "1", "2");
    }

    @Test
    void aKeyThatIsDeclaredOnPartitionsCountsForTheirTable() {
        serveNew("""
        CREATE TABLE users (id uuid PRIMARY KEY, name text);
        CREATE TABLE payments (id integer PRIMARY KEY, payer uuid) PARTITION BY RANGE (id);
        CREATE TABLE early PARTITION OF payments FOR VALUES FROM (0) TO (10);
        CREATE TABLE late PARTITION OF payments FOR VALUES FROM (10) TO (20);
        ALTER TABLE early ADD FOREIGN KEY (payer) REFERENCES users;
        ALTER TABLE late ADD FOREIGN KEY (payer) REFERENCES users;
        CREATE TABLE refunds (id integer PRIMARY KEY, payment integer REFERENCES payments);
        INSERT INTO users VALUES (gen_random_uuid(), 'Ann');
        INSERT INTO payments SELECT n, id FROM users, unnest(ARRAY[1, 11]) n;
        INSERT INTO refunds VALUES (1, 11);
        """);

        http.get("/users", "filter={payments.refunds.id: 1}", "fields=payments{id}")
                .gives("[{'payments':[{'id':1},{'id':11}]}]");
        assertThat(introspect()).doesNotContain("is not mapped");
    }
}
