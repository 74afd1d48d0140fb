package dev.lamina.app.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.error.StartException;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Where Lamina does not count serial ids. */
class SerialTablesTest extends OnExistingTables {
    private static final String TICKETS = "resources: {tickets: {modes: all, fields: {id: serial, title: string}}}";

    @Test
    void theDatabaseCountsTheIdsOfAnExistingTableAndNoCounterLooksLikeOne() throws SQLException {
        url = TestPostgres.newDatabase();
        sql("CREATE TABLE old (id integer GENERATED ALWAYS AS IDENTITY (START WITH 70) PRIMARY KEY, title text)");
        serve(
                TICKETS.replace(
                        "{tickets:",
                        "{old: {table: old, modes: all, fields: {id: serial, title: {type: string, nullable: true}}}, tickets:"));
        http.post("/old", "{'title':'a'}").has("{'id':70}");
        http.put("/old/71", "{'title':'b'}").is(404);
        http.post("/tickets", "{}").has("{'id':1}");
        assertThat(introspect()).contains("table: old", "aggregates: true").doesNotContain("serial_", "tickets");
    }

    @Test
    void onlyTheIdCanBeSerial() {
        for (String field : List.of("serial", "{type: array, items: serial}", "{fields: {id: serial}}")) {
            assertThatThrownBy(() -> load(TICKETS.replace("title: string", "title: " + field))
                            .builder()
                            .storage("memory:")
                            .open())
                    .hasMessageContaining("only a resource's id can be serial");
        }
    }

    @Test
    void aSerialIdMayBeRequiredButHasNoDefault() {
        url = "memory:";
        serve(TICKETS.replace("id: serial", "id: {type: serial, required: true}"));
        http.post("/tickets", "{}").has("{'id':1}");
        assertThatThrownBy(() -> load(TICKETS.replace("id: serial", "id: {type: serial, default: 1}")))
                .hasMessageContaining("gets its value from a counter");
    }

    @Test
    void aRoleNeedsOnlyTheUseOfTheSequence() throws SQLException {
        url = TestPostgres.newDatabase();
        load(TICKETS).open(url).close();
        String role = sql("SELECT current_schema()").getFirst();
        String restricted = url + "&options=-c%20role=" + role;
        sql("CREATE ROLE %1$s; GRANT USAGE ON SCHEMA %1$s TO %1$s; GRANT ALL ON ALL TABLES IN SCHEMA %1$s TO %1$s"
                .formatted(role));
        assertThatThrownBy(() -> load(TICKETS).open(restricted))
                .hasMessageContaining("grant USAGE on the sequence _lamina_serial_");
        sql("GRANT USAGE ON ALL SEQUENCES IN SCHEMA %1$s TO %1$s".formatted(role));
        for (int id = 1; id <= 2; id++) {
            try (Api started = load(TICKETS).open(restricted)) {
                assertThat(started.resource("tickets").create(ObjectValue.EMPTY).id())
                        .isEqualTo(Value.of(id));
            }
        }
        sql("DROP OWNED BY %1$s; DROP ROLE %1$s".formatted(role));
    }

    @Test
    void aStoreWithoutCountersIsRefusedAtTheStart() {
        try (Storage memory = StorageProvider.of("memory:").open("memory:")) {
            Storage older = (Storage) Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Storage.class},
                    (proxy, method, arguments) -> method.isDefault()
                            ? InvocationHandler.invokeDefault(proxy, method, arguments)
                            : method.invoke(memory, arguments));
            assertThatThrownBy(() -> load(TICKETS).builder().storage(older).open())
                    .isInstanceOf(StartException.class)
                    .hasMessageContaining("tickets has serial ids, which memory");
        }
    }
}
