package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.OnEachStore;
import dev.lamina.model.FieldPath;
import dev.lamina.value.Value;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** With {@code server.fieldFilters}, a parameter that names a field is an equality filter. */
class FieldFiltersTest extends OnEachStore {
    private static final String TASKS = """
            resources:
              tasks:
                modes: all
                aliases: {urgent: {filter: '{rank: {$lt: 3}}'}}
                fields:
                  id: string
                  status: {type: string, filterable: true}
                  rank: {type: integer, filterable: true, nullable: true}
                  done: {type: boolean, filterable: true}
                  tags: {type: array, items: integer, filterable: true}
                  place: {type: object, fields: {city: {type: string, filterable: true}}}
                  limit: {type: integer, filterable: true}
                  note: string
                  pay: {type: integer, filterable: true, readRoles: [admin]}
            """;

    @BeforeEach
    void start() {
        serve("server: {fieldFilters: true}\n" + TASKS);
        http.post("/tasks", """
                [{'id':'a','status':'done','rank':1,'done':true,'tags':[1,2],'place':{'city':'Oslo'},'limit':1},
                 {'id':'b','status':'007','rank':2,'done':false,'tags':[2]},
                 {'id':'c','status':'done','rank':3},
                 {'id':'d','status':'','rank':null}]""").is(201);
    }

    @Test
    void aValueIsReadAsTheFieldsType() {
        http.get("/tasks?status=done").ids("a c");
        http.get("/tasks?status=007").ids("b");
        http.get("/tasks?status=").ids("d");
        http.get("/tasks?rank=2").ids("b");
        http.get("/tasks?rank=null").ids("d");
        http.get("/tasks?done=false").ids("b");
        http.get("/tasks?tags=2").ids("a b");
        http.get("/tasks?place.city=Oslo").ids("a");
        http.get("/tasks", "status={'$ne':''}").ids("");
        http.get("/tasks?rank=high").issue("rank", "not an integer");
    }

    @Test
    void repeatsAreAlternativesAndAllElseIsAnded() {
        http.get("/tasks?rank=1&rank=2&rank=3&status=done&total=1").ids("a c").has("X-Total", "2");
        http.get("/tasks?rank%5B%5D=1&rank%5B%5D=2").ids("a b");
        http.get("/tasks", "status=done", "filter={rank: 3}").ids("c");
        http.get("/tasks/urgent?status=done").ids("a");
    }

    @Test
    void theNextPageKeepsTheFilter() {
        http.get(http.get("/tasks?status=done&limit=1").ids("a").next())
                .ids("c")
                .lacks("Link");
    }

    @Test
    void aFieldThatCannotBeFilteredIsRefusedAndAnUnknownNameIsIgnored() {
        http.get("/tasks?note=x").issue("note", "not filterable");
        http.get("/tasks?pay=1").issue("pay", "not filterable");
        http.get("/tasks?place.town=x").issue("place.town", "unknown field");
        http.get("/tasks?rank%5Bgte%5D=2").issue("rank[gte]", "use filter");
        http.get("/tasks?_=1&utm_source=x").ids("a b c d");
    }

    @Test
    void laminasOwnParametersWin() {
        http.get("/tasks?limit=2").ids("a b");
    }

    @Test
    void aClearTakesThemToo() {
        http.delete("/tasks?stauts=done").is(422);
        http.delete("/tasks?rank=").issue("rank", "is empty");
        http.delete("/tasks?status=done").has("X-Total", "2");
        http.get("/tasks").ids("b d");
    }

    @Test
    void openApiListsThem() {
        assertThat(parameterNames()).containsExactly("limit", "status", "rank", "done", "tags", "place.city");
    }

    @Test
    void theyAreOffByDefault() {
        serve(TASKS);

        http.get("/tasks?status=done&note=x").ids("a b c d");
        assertThat(parameterNames()).containsExactly("limit");
    }

    private List<String> parameterNames() {
        return FieldPath.of("paths./tasks.get.parameters")
                .find(http.get("/openapi.json").body().asObject())
                .asList()
                .stream()
                .flatMap(parameter -> Stream.ofNullable(parameter.asObject().find("name")))
                .map(Value::asString)
                .toList();
    }
}
