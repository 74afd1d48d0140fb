package dev.lamina.app.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.call.Migration;
import dev.lamina.storage.Deadline;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tests how stored items get their keys and search words. */
class BackfillTest extends Migrating {
    private static final String PLAIN = "email: {type: string, filterable: true}, price: decimal, title: string";
    private static final String DERIVED =
            "email: {type: string, ignoreCase: true, unique: true, filterable: true}, price: {type: decimal, sortable: true}, title: {type: string, searchable: true}";

    private void serveFields(String fields) {
        serve("resources: {things: {history: true, fields: {id: string, " + fields + "}}}");
    }

    private void serveOldItems() {
        serveFields(PLAIN);
        http.post(
                        "/things",
                        "[{'id':'a','email':'Ann@x','price':'10','title':'Crème'},{'id':'b','email':'bob@x','price':'9'}]")
                .is(201);
        serveFields(DERIVED);
    }

    @Test
    void onlyTheRequestsThatNeedThemAreRefusedUntilTheMigration() {
        serveOldItems();
        assertThat(told())
                .containsExactlyInAnyOrder(
                        "The stored items of things lack the words of its searchable fields, so a search is refused",
                        "The stored items of things lack the keys of \"email\", so a request that compares this field is refused",
                        "The stored items of things lack the keys of \"price\", so a request that compares this field is refused");
        Stream.of(
                        http.get("/things", "q=creme"),
                        http.get("/things", "filter={email: 'ann@x'}"),
                        http.get("/things", "sort=price"),
                        http.post("/things", "{'id':'c','email':'ANN@x'}"))
                .forEach(answer -> answer.fails(501, "unsupported").says("run \"lamina migrate\""));
        http.patch("/things/b", "{'email':'ANN@x'}").is(409);
        http.get("/things").ids("a b");
        http.patch("/things/b", "{'title':'Cream'}").is(200);
        http.post("/things", "{'id':'c','price':'9.5'}").is(201);

        migrate();
        // The running server learns of the migration by itself.
        await(() -> http.get("/things", "q=cre").status() == 200);
        http.get("/things", "q=cre").ids("a b");
        http.get("/things", "filter={email: 'ann@x'}").ids("a");
        http.get("/things", "sort=price").ids("b c a");
        http.post("/things", "{'id':'d','email':'ANN@x'}").is(409);
        assertThat(migrate()).contains("things: 3 items checked, 0 changed.");
        restart();
        assertThat(told()).isEmpty();
    }

    private static void await(BooleanSupplier condition) {
        Deadline deadline = Deadline.after(Duration.ofSeconds(30));
        for (int tries = 0; !condition.getAsBoolean(); tries++) {
            deadline.backOff(tries);
        }
    }

    @Test
    void valuesThatDifferOnlyInCaseStopTheMigration() {
        serveFields(PLAIN);
        http.post("/things", "[{'id':'a','email':'Ann@x'},{'id':'b','email':'ann@x'}]")
                .is(201);
        serveFields(DERIVED);
        assertThatThrownBy(this::migrate)
                .hasMessageContaining(
                        "email: must be unique, and another item would have the same value, as \"ann@x\" in some spelling")
                .hasMessageContaining("nothing was changed");
        http.patch("/things/b", "{'email':'ann2@x'}").is(200);
        migrate();
        restart();
        http.get("/things", "filter={email: 'ANN@X'}").ids("a");
    }

    @Test
    void aStartWithoutThemMakesThemStaleAndItsMigrationRemovesThem() {
        serveOldItems();
        migrate();
        serveFields(PLAIN);
        assertThat(told())
                .anyMatch(line -> line.contains("have search words, which this definition does not keep up to date"));
        assertThat(stored("things", "a").members()).containsKey("_laminaWords");
        http.patch("/things/a", "{'title':'Tea'}").is(200);
        assertThat(stored("things", "a").members()).doesNotContainKeys("_laminaWords", "_laminaKeys");
        serveFields(DERIVED);
        http.get("/things", "q=creme").is(501);
        serveFields(PLAIN);
        migrate(Migration.DEFAULT.drop());
        assertThat(migrate()).noneMatch(line -> line.contains("unused index"));
        assertThat(stored("things", "b").members().keySet())
                .containsExactlyInAnyOrder("id", "email", "price", "_version");
    }

    @Test
    void aRunningServerNoticesAWriterThatKeepsNoWords() {
        serveFields(DERIVED);
        http.post("/things", "{'id':'a','title':'apple'}").is(201);
        http.get("/things", "q=apple").ids("a");
        assertThat(stored("things", "a").members())
                .as("what middleware sees")
                .doesNotContainKeys("_laminaWords", "_laminaKeys");
        load("resources: {things: {fields: {id: string, " + PLAIN + "}}}")
                .builder()
                .storage(storage())
                .onDifference(differences::add)
                .open()
                .close();
        await(() -> http.get("/things", "q=apple").status() == 501);
    }

    @Test
    void aFormerUniqueIndexHoldsUntilItsKeysReplaceIt() {
        serveFields("email: {type: string, unique: true}, nick: {type: string, unique: true, ignoreCase: true}");
        http.post("/things", "[{'id':'a','email':'a@x','nick':'N'},{'id':'b','email':'b@x','nick':'M'}]")
                .is(201);
        serveFields(
                "email: {type: string, unique: true, ignoreCase: true}, nick: {type: string, unique: true, ignoreCase: true}");
        assertThat(told()).hasSize(1);
        http.patch("/things/b", "{'nick':'n'}").is(409).has("{'issues':{'nick':['already taken']}}");
        migrate();
        restart();
        assertThat(told()).isEmpty();
        assertThat(migrate()).noneMatch(line -> line.contains("unused index"));
        http.patch("/things/b", "{'email':'A@x'}").is(409);
    }

    @Test
    void aFieldThatBecomesGuardedIsNotFoundByItsOldWords() {
        serveFields("name: {type: string, searchable: true}, title: {type: string, searchable: true}");
        http.post("/things", "{'id':'a','title':'secret'}").is(201);
        serveFields("name: {type: string, searchable: true}, title: {type: string, hidden: true}");
        http.get("/things", "q=secret").is(501);
        migrate();
        restart();
        http.get("/things", "q=secret").ids("");
    }

    @Test
    void numbersThatBecomeDecimalsAreNotAddedUpBeforeTheMigration() {
        String yaml =
                "resources: {things: {aggregates: true, fields: {id: string, price: {type: %s, filterable: true}}}}";
        serve(yaml.formatted("number"));
        http.post("/things", "[{'id':'a','price':19.99},{'id':'b','price':5}]").is(201);
        serve(yaml.formatted("decimal"));
        http.get("/things/_aggregate", "values=total:sum(price)").is(501);
        migrate();
        restart();
        http.get("/things/_aggregate", "values=total:sum(price)").gives("[{'total':'24.99'}]");
    }

    @Test
    void aNewFieldNeedsNoBackfillButARenamedOneDoes() {
        serveFields("old: {type: string, ignoreCase: true}");
        http.post("/things", "{'id':'a','old':'Ann'}").is(201);
        serveFields(
                "name: {type: string, ignoreCase: true, filterable: true, was: old}, code: {type: string, ignoreCase: true, filterable: true}");
        http.get("/things", "filter={code: 'x'}").ids("");
        http.get("/things", "filter={name: 'ANN'}").is(501);
        migrate();
        restart();
        http.get("/things", "filter={name: 'ANN'}").ids("a");
    }
}
