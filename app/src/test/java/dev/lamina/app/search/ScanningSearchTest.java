package dev.lamina.app.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnExistingTables;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Store;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests searches in tables that Lamina did not create. */
class ScanningSearchTest extends OnExistingTables {
    private static final String DISHES = """
        resources:
          dishes:
            table: dishes
            modes: all
            aggregates: true
            fields:
              id: {type: integer, sortable: true}
              name: {type: string, searchable: true}
              kind: {type: string, filterable: true}
        """;

    @Override
    public boolean records() {
        return false;
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRES"})
    void aSearchFindsWhatAnIndexWould(Store store) throws SQLException {
        url = store.newDatabase(folder);
        sql("CREATE TABLE dishes (id integer PRIMARY KEY, name text, kind text)");
        sql(
                "INSERT INTO dishes VALUES (1, 'Crème brûlée', 'a'), (2, 'Tea', 'a'), (3, 'Ice CREAM', 'b'), (4, NULL, 'a'), (5, '東京の抹茶 crepe', 'a')");
        serve(DISHES);
        Response first = http.get("/dishes", "q=cre", "sort=-id", "limit=2", "total=1")
                .ids("5 3")
                .has("X-Total", "3");
        http.get(first.next()).ids("1");
        http.get("/dishes", "q=cre", "filter={kind: 'a'}", "skip=1").ids("5");
        http.get("/dishes", "q=の抹茶").gives("[{'id':5,'name':'東京の抹茶 crepe','kind':'a'}]");
        http.get("/dishes/_aggregate", "q=cre", "by=kind").gives("[{'kind':'a','count':2},{'kind':'b','count':1}]");
        http.delete(Client.url("/dishes", "q=cre", "limit=2")).is(204);
        assertThat(sql("SELECT id FROM dishes ORDER BY id")).containsExactly("2", "4", "5");
    }

    @Test
    void ignoringCaseIsLeftToTheColumn() {
        assertThatThrownBy(() -> load(DISHES.replace("searchable", "ignoreCase")))
                .hasMessageContaining("in an existing table, the column decides");
    }
}
