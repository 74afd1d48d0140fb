package dev.lamina.app.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Tokens;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AccessTest extends OnEachStore {
    private static final String MINE = "{who: authenticated, where: '{owner: $auth.sub}', set: {owner: $auth.sub}}";

    private Client ann;
    private Client bob;
    private Client admin;

    private void start(String resources) {
        serve(Tokens.AUTH + "resources:\n" + resources.replace("MINE", MINE).indent(2));
        ann = http.with(Tokens.as("ann"));
        bob = http.with(Tokens.as("bob"));
        admin = http.with(Tokens.as("root", "admin"));
    }

    @Test
    void eachRefusalHasItsStatusAndComesBeforeAnyFaultOfTheRequest() {
        start("""
                notes:
                  modes: all
                  access: [MINE, {who: anyone, modes: [read, list], where: {shared: true}}]
                  fields: {id: string, owner: string, shared: boolean}
                logs: {access: [{who: 'role:admin'}], fields: {id: string}}
                """);
        ann.post("/notes", "[{'id':'private'},{'id':'open','shared':true}]")
                .gives("[{'id':'private','owner':'ann'},{'id':'open','owner':'ann','shared':true}]");

        http.post("/notes", "{'nope':1}").fails(401, "unauthenticated").has("WWW-Authenticate", "Bearer");
        http.get("/notes/private").is(404);
        bob.get("/notes?total=1").ids("open").has("X-Total", "1").has("Cache-Control", "private, no-cache");
        bob.patch("/notes/private", "{'nope':1}", "If-Match: \"x\"").is(404);
        bob.patch("/notes/open", "{'nope':1}", "If-Match: \"x\"").fails(403, "forbidden");
        bob.put("/notes/private", "{}").is(409);
        bob.delete("/notes").has("X-Total", "0");
        bob.post("/notes", "{'id':'planted','owner':'ann'}").issue("owner", "must be \"bob\"");
        ann.patch("/notes/open", "{'owner':'bob'}").is(403);
        bob.get("/logs", "filter=nonsense").is(403);
        bob.get("/logs/a").is(404);
        http.get("/logs/a").is(401);
    }

    @Test
    void claimsAreValuesAndAMissingOneGrantsNothing() {
        start("""
                things:
                  access:
                    - {who: 'role:admin'}
                    - {who: authenticated, modes: list, where: '{team: $auth.org.team}'}
                    - {who: authenticated, modes: list, where: '{n: {$in: $auth.numbers}}'}
                    - {who: authenticated, modes: list, where: '{team: {$ne: $auth.banned}, n: {$gt: $auth.above}}'}
                  fields: {id: string, team: string, n: integer}
                """);
        admin.post("/things", "[{'id':'a','team':'red','n':1},{'id':'b','n':2},{'id':'c','n':3}]")
                .is(201);
        Function<String, Response> list = claims ->
                http.with(Tokens.with(Response.json(claims).asObject())).get("/things");

        list.apply("{'org':{'team':'red'}}").ids("a");
        list.apply("{'numbers':['2',3,null]}").ids("b c");
        list.apply("{'banned':'red','above':2}").ids("c");
        Stream.of("{}", "{'org':{'team':null}}", "{'org':{'team':{'$ne':'x'}}}", "{'org':{'team':5}}", "{'above':0}")
                .forEach(claims -> list.apply(claims).is(403));
    }

    @Test
    void twoRulesDoNotAddUpToAMoveThatNeitherAllows() {
        start(
                "things: {access: [{who: anyone, where: {n: 1}}, {who: anyone, where: {n: 2}}], fields: {id: string, n: integer}}");
        ann.put("/things/a", "{'n':1}").is(201);

        ann.patch("/things/a", "{'n':2}").is(403);
        ann.put("/things/b", "{'n':3}").is(403);
    }

    @Test
    void whoMayOnlyWriteIsShownOnlyTheId() {
        start(
                "inbox: {access: [{who: anyone, modes: [create, update]}], fields: {id: string, rank: {type: integer, readOnly: true, default: 7}}}");

        http.post("/inbox", "{'id':'a'}").is(201).gives("{'id':'a'}");
        ann.operate("/inbox/a", "[{'op':'test','path':'/rank','value':7}]").is(404);
    }

    @Test
    void fieldRolesHideAndFreezeAtAnyDepth() {
        start("""
                staff:
                  history: true
                  access: [{who: authenticated}]
                  fields:
                    id: string
                    name: string
                    grade: {type: integer, writeRoles: [admin], default: 1}
                    pay: {type: integer, readRoles: [admin], filterable: true, sortable: true}
                    jobs: {type: array, items: {fields: {title: string, note: {type: string, readRoles: [admin]}}}}
                """);
        admin.put("/staff/a", "{'grade':3,'pay':100,'jobs':[{'title':'t','note':'secret'}]}")
                .is(201);

        String shown = ann.get("/staff/a")
                .gives("{'id':'a','grade':3,'jobs':[{'title':'t'}]}")
                .text();
        ann.put("/staff/a", shown).is(200);
        ann.patch("/staff/a", "{'grade':4,'pay':100}").issues("{'grade':['read-only'],'pay':['read-only']}");
        ann.get("/staff", "filter={pay: {$gt: 1}}", "sort=pay", "fields=jobs{note}")
                .issue("filter", "not filterable")
                .issue("sort", "not sortable")
                .issue("fields", "hidden");
        ann.operate("/staff/a", "[{'op':'copy','from':'/jobs/0/note','path':'/name'}]")
                .is(422);
        ann.get("/staff/a/_history", "filter={item.pay: 100}").is(422);
        assertThat(ann.get("/staff/a/_history").is(200).text()).doesNotContain("secret", "pay");
        admin.get("/staff", "filter={pay: 100}")
                .gives("[{'id':'a','grade':3,'pay':100,'jobs':[{'title':'t','note':'secret'}]}]");
    }

    @Test
    void relationsAreNoWayRound() {
        start("""
                folders:
                  access: [MINE]
                  fields: {id: string, owner: string}
                  resources:
                    files: {parent: folder, access: [{who: anyone}], fields: {id: string, folder: {type: reference, to: folders, onDelete: cascade}}}
                pins:
                  access: [MINE, {who: anyone, modes: read}, {who: 'role:admin'}]
                  fields: {id: string, owner: string, file: {type: reference, to: folders.files, onDelete: cascade}}
                """);
        ann.put("/folders/f", "{}").is(201);
        ann.put("/folders/f/files/x", "{}").is(201);
        ann.put("/pins/p", "{'file':'x'}").is(201);

        bob.get("/folders/f/files/x").is(404);
        bob.get("/pins/p", "fields=file{id}").gives("{'file':null}");
        bob.put("/pins/q", "{'file':'x'}").issue("file", "not found");

        admin.patch("/pins/p", "{'owner':'bob'}").is(200);
        ann.delete("/folders/f").is(403).says("pins");
        bob.delete("/pins/p").is(204);
        ann.delete("/folders/f").is(204);
    }

    @Test
    void onlyWhatIsTheSameForAllIsPubliclyCacheable() {
        start("things: {cacheControl: 'public, max-age=5, s-maxage=9', access: [{who: anyone}], fields: {id: string}}");

        http.get("/things").has("Cache-Control", "public, max-age=5, s-maxage=9");
        http.get("/things", "fields=id")
                .has("Cache-Control", "private, max-age=5")
                .has("Vary", "Authorization, X-API-Key, Accept");
    }

    @Override
    public boolean records() {
        return false;
    }
}
