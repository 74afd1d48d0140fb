package dev.lamina.app.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.support.OnExistingTables;
import dev.lamina.error.StartException;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.testkit.databases.TestPostgres;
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
