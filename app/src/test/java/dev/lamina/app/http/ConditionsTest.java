package dev.lamina.app.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ConditionsTest extends Served {
    private static final String PAST = "Sun, 06 Nov 1994 08:49:37 GMT";

    private String tag;
    private String modified;

    @BeforeEach
    void fill() {
        serveThings("pin: {type: string, hidden: true}");
        Response made = http.put("/things/a", "{}");
        tag = made.tag();
        modified = made.header("Last-Modified");
    }

    private Response get(String path, String... headers) {
        return http.send("GET", path, "", headers);
    }

    @Test
    void readsFollowThePrecedenceOfRfc9110() {
        assertThat(get("/things/a", "If-None-Match: \"x,y\", W/" + tag)
                        .is(304)
                        .has("ETag", tag)
                        .text())
                .isEmpty();
        get("/things/a", "If-None-Match: *").is(304);
        get("/things/a", "If-None-Match: \"*\"").is(200);
        get("/things/a", "If-Modified-Since: " + modified).is(304);
        get("/things/a", "If-Modified-Since: " + PAST).is(200);
        get("/things/a", "If-Modified-Since: yesterday").is(200);
        get("/things/a", "If-None-Match: \"x\"", "If-Modified-Since: " + modified)
                .is(200);
        get("/things/a", "If-Match: \"x\"", "If-None-Match: " + tag).fails(412, "precondition_failed");
        get("/things/a", "If-Unmodified-Since: Sunday, 06-Nov-94 08:49:37 GMT").is(412);
        get("/things/a", "If-Match: " + tag, "If-Unmodified-Since: " + PAST).is(200);
        get("/things/b", "If-Match: *").is(404);
    }

    @Test
    void writesFollowItToo() {
        http.patch("/things/a", "{'nope':1}", "If-Match: \"x\"").is(412);
        http.patch("/things/a", "{}", "If-Match: ,").is(412);
        http.patch("/things/a", "{}", "If-None-Match: " + tag).is(412);
        http.delete("/things/a", "If-Unmodified-Since: " + PAST).is(412);
        http.put("/things/b", "{}", "If-Match: *").is(412);
        http.delete("/things/b", "If-Match: *").is(404);

        tag = http.patch("/things/a", "{}", "If-Match: \"x\"", "If-Match: W/" + tag)
                .is(200)
                .tag();
        tag = http.put("/things/a", "{}", "If-Match: " + tag.replace("\"", ""), "If-Modified-Since: " + modified)
                .is(200)
                .tag();
        http.delete("/things/a", "If-Match: *").is(204);
    }

    @Test
    void aTagChangesWithHiddenContentAndSaysNothingOfIt() {
        String one = http.patch("/things/a", "{'pin':'1'}").tag();
        String two = http.patch("/things/a", "{'pin':'2'}").tag();
        String oneAgain = http.patch("/things/a", "{'pin':'1'}").tag();

        assertThat(List.of(tag, one, two, oneAgain)).doesNotHaveDuplicates();
    }

    @Test
    void aListsTagCoversItsItemsItsTotalAndWhetherMoreFollow() {
        String alone = http.get("/things?limit=1").tag();
        get("/things?limit=1", "If-None-Match: " + alone).is(304).has("ETag", alone);
        http.put("/things/b", "{}").is(201);
        get("/things?limit=1", "If-None-Match: " + alone).is(200);

        String counted = http.get("/things?limit=1&total=1").tag();
        http.put("/things/c", "{}").is(201);
        get("/things?limit=1&total=1", "If-None-Match: " + counted).is(200);
    }

    @Test
    void aWriteToACollectionCanDependOnItsListsTag() {
        String before = http.get("/things").tag();
        http.post("/things", "{'id':'b'}", "If-Match: " + before).is(201);

        http.delete("/things", "If-Match: " + before).is(412);
        http.delete("/things", "If-Match: " + http.get("/things").tag()).has("X-Total", "2");
    }
}
