package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.call.Options;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

class LifecycleTest extends OnEachStore {
    private static final String PAST = "{'until':'2001-01-01T00:00:00Z'}";

    @Test
    void aSoftDeleteLosesNothingAndKeepsItsValuesTaken() {
        serve("""
                resources:
                  teams: {fields: {id: string}}
                  pages:
                    modes: all
                    softDelete: true
                    fields: {id: string, slug: {type: string, unique: true}, team: {type: reference, to: teams}}
                    resources: {links: {parent: page, fields: {id: string, page: {type: reference, to: pages, onDelete: cascade}}}}
                  pins: {fields: {id: string, page: {type: reference, to: pages, onDelete: unset}, link: {type: reference, to: pages.links}}}
                """);
        http.put("/teams/t", "{}").is(201);
        http.post("/pages", "[{'id':'a','slug':'s'},{'id':'b','team':'t'}]").is(201);
        http.put("/pages/a/links/l", "{}").is(201);
        http.put("/pins/p", "{'page':'a','link':'l'}").is(201);

        http.delete("/pages").has("X-Total", "2");
        http.get("/pages?total=1").ids("").has("X-Total", "0");
        http.delete("/pages/a").is(404);
        http.get("/pins/p", "fields=page{id},link{id}").gives("{'page':null,'link':null}");
        http.put("/pins/q", "{'page':'a'}").issue("page", "not found");
        http.post("/pages", "{'id':'c','slug':'s'}").is(409);
        http.put("/pages/a", "{}").is(409);

        http.post("/pages/a/_restore", "").gives("{'id':'a','slug':'s'}");
        http.post("/pages/a/_restore", "").is(404);
        http.get("/pins/p", "fields=page{links{id}}").gives("{'page':{'links':[{'id':'l'}]}}");
        http.delete("/teams/t").is(204);
        http.post("/pages/b/_restore", "").issue("", "teams");
    }

    @RepeatedTest(5)
    void historyHasEachVersionInOrderAndGoesWithItsItem() {
        String definition =
                "resources: {things: {history: false, schema: {allOf: [{fields: {id: integer}}, {type: dict, filterable: true}]}}}";
        serve(definition);
        http.put("/things/1", "{'n':-1}").is(201);
        serve(definition.replace("false", "true"));
        assertThat(Client.race(16, i -> http.patch("/things/1", "{'n':" + i + "}")))
                .isEqualTo(Map.of(200, 16L));

        Response first = http.get("/things/1/_history", "limit=1", "total=1", "fields=version,by,item")
                .gives("[{'version':1,'by':null,'item':{'id':1,'n':-1}}]")
                .has("X-Total", "17");
        http.get(first.next().replace("limit=1", "limit=1&skip=15"))
                .gives("[{'version':17,'by':null,'item':"
                        + http.get("/things/1").text() + "}]");
        http.get("/things", "filter={_version: 1}").is(422);

        http.delete("/things/1").is(204);
        http.get("/things/1/_history").is(404);
        http.put("/things/1", "{}").gives("{'id':1}");
        http.get("/things/1/_history", "fields=version").gives("[{'version':1}]");
    }

    private void serveExpiring() {
        serve("""
                resources:
                  things:
                    expires: until
                    history: true
                    fields: {id: string, until: time, code: {type: string, unique: true}}
                    resources: {parts: {parent: thing, fields: {id: string, thing: {type: reference, to: things, onDelete: cascade}}}}
                  pins: {fields: {id: string, thing: {type: reference, to: things}}}
                """);
    }

    @Test
    void anExpiredItemIsGoneAtOnceAndLeavesNothingToItsSuccessor() {
        serveExpiring();
        http.post("/things", "[{'id':'a'},{'id':'b','code':'c'},{'id':'later','until':'2999-01-01T00:00:00Z'}]")
                .is(201);
        http.put("/things/a/parts/p", "{}").is(201);
        Stream.of("a", "b").forEach(id -> http.patch("/things/" + id, PAST).is(200));

        http.get("/things?total=1").ids("later").has("X-Total", "1");
        http.patch("/things/a", "{}").is(404);
        http.put("/things/a", "{'code':'c'}").is(201);
        http.get("/things/a/parts").ids("");
        http.get("/things/a/_history", "fields=version").gives("[{'version':1}]");
    }

    @Test
    void severalSweepsAtOnceDeleteAllButWhatIsReferredTo() {
        serveExpiring();
        http.post(
                        "/things",
                        IntStream.range(0, 30)
                                .mapToObj(i -> "{'id':'" + i + "'}")
                                .toList()
                                .toString())
                .is(201);
        http.put("/things/0/parts/p", "{}").is(201);
        http.put("/pins/p", "{'thing':'1'}").is(201);
        IntStream.range(0, 29).forEach(i -> http.patch("/things/" + i, PAST).is(200));

        IntStream.range(0, 3)
                .mapToObj(i -> CompletableFuture.supplyAsync(api::sweep, Thread::startVirtualThread))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(api.resource("things.parts").list(Options.options()).items()).isEmpty();
        http.delete("/pins/p").is(204);
        assertThat(api.sweep()).isOne();
        http.get("/things").ids("29");
    }

    @Test
    void whoeverTakesATargetsIdCannotRestoreItsOldReferrers() {
        serve("""
                resources:
                  teams: {fields: {id: string}}
                  pages:
                    softDelete: true
                    fields:
                      id: string
                      home: {type: reference, to: teams, onDelete: cascade}
                      owner: {type: reference, to: teams}
                      guest: {type: reference, to: teams, onDelete: unset}
                """);
        http.put("/teams/t", "{}").is(201);
        http.post(
                        "/pages",
                        "[{'id':'live','home':'t'},{'id':'a','home':'t'},{'id':'b','owner':'t'},{'id':'c','guest':'t'}]")
                .is(201);
        Stream.of("a", "b", "c").forEach(id -> http.delete("/pages/" + id).is(204));

        http.delete("/teams/t").is(204);
        http.put("/teams/t", "{}").is(201);

        Stream.of("live", "a", "b")
                .forEach(id -> http.post("/pages/" + id + "/_restore", "").issue("", "since been deleted"));
        http.post("/pages/c/_restore", "").gives("{'id':'c'}");
    }
}
