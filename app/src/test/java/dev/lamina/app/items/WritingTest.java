package dev.lamina.app.items;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.testkit.StandInLimitation;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WritingTest extends OnEachStore {
    @Test
    void putCreatesThenReplaces() {
        serveThings("s: string\nn: {type: integer, default: 3}");
        http.put("/things/a", "{'s':'x','n':1}")
                .is(201)
                .has("Location", "/things/a")
                .has("Content-Location", "/things/a");
        http.put("/things/a", "{}").is(200).gives("{'id':'a','n':3}").lacks("Location");
        http.put("/things/a", "{}", "Prefer: wait=1, return=minimal")
                .is(204)
                .has("Preference-Applied", "return=minimal");
        assertThat(http.post("/things", "{'id':'b'}", "Prefer: return=no-content")
                        .is(201)
                        .has("Location", "/things/b")
                        .text())
                .isEmpty();
        http.post("/things", "{}").issues("{'id':['required']}");
        http.delete("/things/a").is(204);
        http.delete("/things/a").fails(404, "not_found");
        http.patch("/things/a", "{}").is(404);
    }

    @Test
    void anIdMayHoldAnyText() {
        serve("resources: {things: {aliases: {top: {limit: 1}}, fields: {id: string}}}");
        for (String id : List.of(
                "a/b",
                "a+b c",
                "a;b=c",
                "50%",
                "%2F",
                "?#&",
                "é😀",
                ".",
                "..",
                "top",
                "_health",
                "\r\nX: y",
                "x".repeat(255))) {
            String location = http.sendBytes(
                            "POST",
                            "/things",
                            ObjectValue.of("id", id).toString().getBytes(UTF_8))
                    .is(201)
                    .header("Location");
            assertThat(http.get(location).field("id")).isEqualTo(id);
        }
        http.get("/things/a;b=c").has("{'id':'a;b=c'}");
        http.get("/things/a+b%20c").has("{'id':'a+b c'}");
        http.post("/things", "{'id':''}").issues("{'id':['is empty']}");
        http.post("/things", "{'id':'" + "é".repeat(128) + "'}").issue("id", "limits.idBytes");
        http.put("/things/a%00", "{}").issues("{'id':['contains U+0000']}");
        http.get("/things/a%00").is(404);
    }

    @Test
    void integerAndUuidIdsHaveOneSpelling() {
        serve("resources: {numbers: {fields: {id: integer}}, uuids: {fields: {id: uuid}}}");
        http.put("/numbers/9007199254740993", "{}").gives("{'id':9007199254740993}");
        http.post("/numbers", "{'id':-7}").has("Location", "/numbers/-7");
        http.get("/numbers").ids("-7 9007199254740993");
        Stream.of("-07", "-7.0", "seven", "99999999999999999999")
                .forEach(id -> http.get("/numbers/" + id).is(404));
        http.put("/numbers/seven", "{}").issues("{'id':['not an integer']}");

        String id = http.post("/uuids", "{}").field("id");
        http.get("/uuids/" + id.toUpperCase(Locale.ROOT)).has("{'id':'" + id + "'}");
        http.post("/uuids", "{'id':'" + UUID.randomUUID() + "'}").issues("{'id':['read-only']}");
    }

    @Test
    void takenValuesAreAllNamedAndNothingIsStored() {
        StandInLimitation.PARTIAL_INDEXES.skipIfIn(store.flaws());
        serve("""
                resources:
                  things:
                    indexes: [{fields: [row, seat], unique: true}, [seat, -row]]
                    fields: {id: string, mail: {type: string, unique: true}, row: integer, seat: integer}
                """);
        http.post("/things", "[{'id':'a','mail':'m','row':1,'seat':1},{'id':'b'}]")
                .is(201);

        http.post("/things", "[{'id':'c','mail':'n'},{'id':'a','mail':'n'},{'id':'d','row':1,'seat':1}]")
                .fails(409, "duplicate")
                .has("""
                {'issues':{'1.id':['already taken'],'1.mail':['already taken'],
                 '2.row':['already taken, as row, seat'],'2.seat':['already taken, as row, seat']}}""");
        http.patch("/things/b", "{'mail':'m'}").is(409).has("{'issues':{'mail':['already taken']}}");
        http.put("/things/e", "{'mail':'m'}").is(409).has("{'issues':{'mail':['already taken']}}");
        http.get("/things").gives("[{'id':'a','mail':'m','row':1,'seat':1},{'id':'b'}]");
    }

    @Test
    void aBulkInsertIsAllOrNone() {
        serveThings("n: integer");
        http.post("/things", "[{'id':'a'},5,{'id':'b','n':'x'}]")
                .issues("{'1':['not an object'],'2.n':['not an integer']}");
        http.post("/things", "[]").is(201).gives("[]");
        Response made = http.post("/things?fields=n", "[{'id':'b','n':2},{'id':'a','n':1}]")
                .is(201)
                .gives("[{'n':2},{'n':1}]");

        http.delete(
                        "/things/b",
                        "If-Match: "
                                + made.body()
                                        .asList()
                                        .getFirst()
                                        .asObject()
                                        .get("_etag")
                                        .asString())
                .is(204);
        http.get("/things").ids("a");
    }

    @Test
    void theThreePatchesDiffer() {
        serveThings("extra: any\ns: {type: string, nullable: true}");
        http.put("/things/a", "{'s':'x','extra':{'a':{'b':1,'c':2},'a/b':[1,2]}}")
                .is(201);

        http.merge("/things/a", "{'extra':{'a':{'b':null,'d':{'e':null}}}}")
                .has("{'extra':{'a':{'c':2,'d':{}},'a/b':[1,2]}}");
        http.operate(
                        "/things/a",
                        "[{'op':'test','path':'/extra/a/c','value':2.0},{'op':'move','from':'/extra/a~1b/0','path':'/extra/a~1b/-'},{'op':'remove','path':'/extra/a'}]")
                .has("{'extra':{'a/b':[2,1]}}");
        http.patch("/things/a", "{'s':null,'extra':{'z':null}}").gives("{'id':'a','s':null,'extra':{'z':null}}");
    }

    @Test
    void aPatchThatFailsChangesNothing() {
        serveThings("extra: any");
        String tag = http.put("/things/a", "{'extra':[1]}").tag();
        String first = "[{'op':'add','path':'/extra/-','value':2},";

        http.operate("/things/a", first + "{'op':'test','path':'/extra/0','value':'1'}]")
                .issue("1", "failed");
        http.operate("/things/a", first + "{'op':'add','path':'/extra/01','value':0}]")
                .issue("1", "nothing at");
        http.operate("/things/a", first + "{'op':'move','from':'/extra','path':'/extra/0'}]")
                .issue("1", "into itself");
        http.operate("/things/a", first + "{'op':'replace','path':'','value':[]}]")
                .is(422);
        http.operate("/things/a", first + "{'op':'ad','path':'/extra'}]").issue("1", "did you mean");
        http.operate("/things/a", "{}").fails(400, "malformed_body");
        http.patch("/things/a?fields=nope", "{'extra':1}").issue("fields", "unknown field");
        http.get("/things/a").has("ETag", tag);
    }

    @Test
    void racingWritersAllLand() {
        serveThings("tags: {type: array, items: integer}");
        assertThat(Client.race(16, i -> http.put("/things/a", "{'tags':[]}"))).isEqualTo(Map.of(201, 1L, 200, 15L));
        assertThat(Client.race(48, i -> http.operate("/things/a", "[{'op':'add','path':'/tags/-','value':" + i + "}]")))
                .isEqualTo(Map.of(200, 48L));

        assertThat(stored("things", "a").get("tags").asList()).hasSize(48).doesNotHaveDuplicates();
    }

    @Test
    void ofRacingConditionalWritersOneWins() {
        serveThings("n: integer");
        assertThat(Client.race(16, i -> http.put("/things/a", "{}", "If-None-Match: *")))
                .isEqualTo(Map.of(201, 1L, 412, 15L));
        String tag = http.get("/things/a").tag();

        assertThat(Client.race(16, i -> http.patch("/things/a", "{}", "If-Match: " + tag)))
                .isEqualTo(Map.of(200, 1L, 412, 15L));
        assertThat(Client.race(16, i -> http.delete("/things/a"))).isEqualTo(Map.of(204, 1L, 404, 15L));
    }

    @Test
    void aClearTakesOnlyParametersThatItHonours() {
        serveThings("n: {type: integer, filterable: true, sortable: true}");
        http.post(
                        "/things",
                        IntStream.range(0, 30)
                                .mapToObj(i -> "{'id':'" + i + "','n':" + i + "}")
                                .collect(Collectors.joining(",", "[", "]")))
                .is(201);

        http.delete("/things?fliter=x").issue("fliter", "did you mean \"filter\"");
        http.delete("/things?filter=").issue("filter", "is empty");
        http.delete("/things?cursor=a&fields=id").issue("cursor", "unknown");
        http.delete("/things?page=1").issue("page", "needs a limit");
        http.delete("/things/").is(404);
        http.delete(Client.url("/things", "filter={n: {$lt: 10}}", "sort=-n", "page=2", "limit=3", "skip=1"))
                .is(204)
                .has("X-Total", "3");
        http.get("/things", "sort=n", "limit=5").ids("0 1 2 6 7");
        http.delete("/things").has("X-Total", "27");
    }

    @Test
    void aBulkThatIsRefusedHashesNoPassword() {
        serveThings("n: integer\npassword: {type: password, cost: 31}");

        http.post("/things", "[{'id':'a','password':'would take days'},{'id':'b','n':'x'}]")
                .issues("{'1.n':['not an integer']}");
    }
}
