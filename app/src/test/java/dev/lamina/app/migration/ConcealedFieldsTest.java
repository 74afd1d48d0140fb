package dev.lamina.app.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.support.Response;
import dev.lamina.call.Migration;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.value.ObjectValue;
import java.lang.reflect.Proxy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A hidden field that is removed from an open schema stays hidden. */
class ConcealedFieldsTest extends Migrating {
    private static String open(String properties) {
        return "resources: {things: {history: true, schema: {allOf: [{fields: {id: string, %s}}, {type: dict}]}}}"
                .formatted(properties);
    }

    private void assertHidden() {
        for (Response answer : List.of(
                http.get("/things/a"),
                http.get("/things"),
                http.get("/things/a/_history"),
                http.get("/things/a/secret"),
                http.get("/things", "fields=*"),
                http.get("/things", "fields=secret"),
                http.get("/things", "fields=meta{secret}"),
                http.get("/things/a/meta"),
                http.post("/graphql", "{'query':'{thingsList{id}}'}"),
                http.patch("/things/a", "{'other':1}").is(200),
                http.operate("/things/a", "[{'op':'copy','from':'/secret','path':'/copy'}]"),
                http.operate("/things/a", "[{'op':'copy','from':'/meta','path':'/copy'}]"))) {
            assertThat(answer.text()).as(answer.request()).doesNotContain("hunter2");
            assertThat(answer.status()).as(answer.request()).isLessThan(500);
        }
    }

    @Test
    void itStaysHiddenAndStoredUntilItIsDropped() {
        serve(open("secret: {type: string, hidden: true}"));
        http.put("/things/a", "{'secret':'hunter2','extra':1}").is(201);
        serve(open(""));
        assertThat(told()).singleElement().asString().contains("\"secret\" of things was hidden");
        assertHidden();
        http.put("/things/a", "{'extra':2}").gives("{'id':'a','extra':2}");
        migrate();
        restart();
        assertHidden();
        assertThat(stored("things", "a").get("secret").asString()).isEqualTo("hunter2");

        migrate(Migration.DEFAULT.drop());
        restart();
        assertThat(told()).isEmpty();
        assertHidden();
        http.patch("/things/a", "{'secret':'plain'}").has("{'secret':'plain','extra':2}");
    }

    @Test
    void itIsServedOnceItIsDeclaredAgain() {
        serve(open("secret: {type: string, readRoles: [admin]}"));
        api.resource("things").as(Caller.SYSTEM).create(ObjectValue.of("id", "a", "secret", "hunter2"));
        serve("resources: {things: {fields: {id: string}}}");
        serve(open(""));
        assertHidden();
        serve(open("secret: string"));
        http.get("/things/a").has("{'secret':'hunter2'}");
    }

    @Test
    void itStaysHiddenInsideAnyOpenType() {
        String object = "{fields: {secret: {type: string, hidden: true}, shown: integer}}";
        String value = "{'secret':'hunter2','shown':1}";
        for (List<String> before : List.of(
                List.of(object, value),
                List.of("{type: array, items: " + object + "}", "[" + value + "]"),
                List.of("{type: dict, values: " + object + "}", "{'key':" + value + "}"))) {
            serve(open("meta: " + before.getFirst()));
            http.delete("/things/a");
            http.put("/things/a", "{'meta':" + before.getLast() + "}").is(201);
            for (String after :
                    List.of("meta: any", "meta: {type: any, filterable: true}", "meta: dict", "meta: array", "")) {
                serve(open(after));
                assertHidden();
                assertThat(stored("things", "a").toString()).contains("hunter2");
            }
            http.get("/things/a").has("{'meta':" + before.getLast().replace("'secret':'hunter2',", "") + "}");
            migrate(Migration.DEFAULT.drop());
            assertThat(stored("things", "a").toString())
                    .doesNotContain("hunter2")
                    .contains("shown");
        }
    }

    @Test
    void noFilterCanTestIt() {
        serve(open("meta: {fields: {secret: {type: string, hidden: true}}}"));
        http.put("/things/a", "{'meta':{'secret':'hunter2'}}").is(201);
        serve(open("meta: {type: any, filterable: true}"));
        http.get("/things", "filter={'meta.secret':'hunter2'}").is(422);
        http.get("/things", "filter={meta:{secret:'hunter2'}}").is(422);
    }

    @Test
    void itStaysHiddenThroughRenames() {
        serve(open("secret: {type: string, hidden: true}, data: {fields: {secret: {type: string, hidden: true}}}")
                .replace("things", "old"));
        http.put("/old/a", "{'secret':'hunter2','data':{'secret':'hunter2'}}").is(201);
        serve(open("meta: {type: any, was: data}").replace("history", "was: old, history"));
        migrate();
        assertHidden();
        serve(open("meta: any"));
        assertHidden();
        assertThat(stored("things", "a").get("meta").toString()).contains("hunter2");
    }

    @Test
    void aFormerNameCannotBeWrittenOrRead() {
        serve(open("secret: string"));
        http.put("/things/a", "{'secret':'hunter2'}").is(201);
        serve(open("roles: {type: string, was: secret, readRoles: [admin]}"));
        assertHidden();
        http.put("/things/a", "{}").is(200);
        migrate();
        restart();
        assertThat(told()).isEmpty();
        assertThat(stored("things", "a").get("roles").asString()).isEqualTo("hunter2");
        http.put("/things/b", "{'secret':'admin'}").issues("{'secret':['read-only']}");
    }

    @Test
    void aNewResourceWithAFormerNameGetsNoWarning() {
        serve(open("token: {type: string, hidden: true, was: secret}"));
        http.put("/things/a", "{'token':'1'}").is(201);
        restart();
        assertThat(told()).isEmpty();
    }

    @Test
    void itStaysHiddenIfTheMigrationEndsRightAfterTheMove() {
        serve(open("secret: {type: string, hidden: true}").replace("things", "old"));
        http.put("/old/a", "{'secret':'hunter2'}").is(201);
        String renamed =
                open("").replace("history", "was: old, history").replaceFirst("}$", ", other: {fields: {id: string}}}");
        Storage dying = (Storage) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Storage.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("open")
                            && ((Layout) arguments[0]).name().equals("other")) {
                        throw new IllegalStateException("killed");
                    }
                    return method.invoke(storage(), arguments);
                });
        assertThatThrownBy(() -> load(renamed).builder().storage(dying).migrate(Migration.DEFAULT))
                .hasMessage("killed");
        serve(renamed);
        assertHidden();
    }
}
