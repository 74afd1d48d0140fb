package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Tokens;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ConditionalFieldsTest extends OnEachStore {
    private static final String SECRET = "ann@example.com";

    private Client ann;
    private Client bob;
    private Client hr;

    @BeforeEach
    void fill() {
        serve(Tokens.AUTH + """
      resources:
        teams: {access: [{who: anyone}], fields: {id: string, lead: string}}
        people:
          access: [{who: anyone}]
          history: true
          cacheControl: public, max-age=60
          fields:
            id: string
            owner: string
            team: {type: reference, to: teams, inverse: people}
            email: {type: string, readWhere: '{owner: $auth.sub}', readRoles: [hr], filterable: true, sortable: true}
            home: {fields: {city: string, street: {type: string, readWhere: '{owner: $auth.sub}'}}, filterable: true}
            pay: {type: integer, readWhere: '{team.lead: $auth.sub}'}
            grade: {type: integer, writeWhere: '{team.lead: $auth.sub}', writeRoles: [hr]}
        notes: {access: [{who: anyone}], fields: {id: string, by: {type: reference, to: people}}}
      """);
        ann = http.with(Tokens.as("ann"));
        bob = http.with(Tokens.as("bob"));
        hr = http.with(Tokens.as("cy", "hr"));
        http.post("/teams", "{'id':'t','lead':'lea'}").is(201);
        bob.post(
                        "/people",
                        "{'id':'a','owner':'ann','team':'t','email':'%s','home':{'city':'Oslo','street':'%1$s'},'pay':7}"
                                .formatted(SECRET))
                .gives("{'id':'a','owner':'ann','team':'t','home':{'city':'Oslo'}}");
        http.post("/notes", "{'id':'n','by':'a'}").is(201);
    }

    @Override
    public boolean records() {
        return false;
    }

    @Test
    void onlyThoseForWhomTheItemMatchesSeeTheFieldOnAnyRoute() {
        List<Function<Client, Response>> reads = List.of(
                client -> client.get("/people/a"),
                client -> client.get("/people/a/email"),
                client -> client.get("/people", "fields=e:email"),
                client -> client.get("/people", "fields=*,home{street}"),
                client -> client.get("/people/a/_history"),
                client -> client.get("/people/a/_history", "fields=item{email}"),
                client -> client.get("/notes", "fields=by{*}"),
                client -> client.get("/teams", "fields=people{home}"),
                client -> client.get("/teams/t/people"),
                client -> client.send("GET", "/people", "", "Accept: text/csv"),
                client -> client.patch("/people/a", "{}"),
                client -> client.post("/graphql", "{'query':'{notes(id: \\'n\\') {by {email}}}'}"));

        for (Function<Client, Response> read : reads) {
            assertThat(read.apply(ann).text()).contains(SECRET);
            assertThat(read.apply(bob).text()).doesNotContain(SECRET);
            assertThat(read.apply(http).text()).doesNotContain(SECRET);
        }
        hr.get("/people/a").has("{'email':'" + SECRET + "','home':{'city':'Oslo'}}");
        ann.get("/people/a").has("Cache-Control", "private, max-age=60");
    }

    @Test
    void onlyHoldersOfItsRolesCanFilterOrSortByIt() {
        hr.get("/people", "filter={email: \"" + SECRET + "\"}", "sort=email").ids("a");
        ann.get("/people", "filter={email: \"x\"}", "sort=email")
                .issue("filter", "not filterable")
                .issue("sort", "not sortable");
        ann.get("/notes", "filter={by.email: \"x\"}", "sort=by.email")
                .issue("filter", "not filterable")
                .issue("sort", "not sortable");
        ann.get("/people", "filter={home: {city: \"Oslo\"}}").issue("filter", "holds hidden fields");
    }

    @Test
    void aCallerWhoCannotReadItCannotChangeOrProbeIt() {
        bob.patch("/people/a", "{'email':'" + SECRET + "'}").issues("{'email':['read-only']}");
        bob.patch("/people/a", "{'owner':'bob','email':'b'}").issues("{'email':['read-only']}");
        bob.merge("/people/a", "{'email':null}").issues("{'email':['read-only']}");
        bob.merge("/people/a", "{'home':null}").issues("{'home.street':['read-only']}");
        bob.operate("/people/a", "[{'op':'copy','from':'/email','path':'/home/city'}]")
                .is(422);
        bob.operate("/people/a", "[{'op':'test','path':'/email','value':'" + SECRET + "'}]")
                .is(422);
        bob.put("/people/a", "{'owner':'ann','home':{'city':'Bern'}}").is(200);

        ann.get("/people/a").has("{'email':'%s','home':{'city':'Bern','street':'%1$s'}}".formatted(SECRET));
        ann.operate("/people/a", "[{'op':'move','from':'/email','path':'/home/street'}]")
                .is(200);
        assertThat(stored("a").members()).containsKey("pay").doesNotContainKey("email");
    }

    @Test
    void writeWhereIsTestedOnTheItemBeforeTheWriteOrOnTheNewItem() {
        Client lea = http.with(Tokens.as("lea"));
        http.post("/teams", "{'id':'u','lead':'ann'}").is(201);

        ann.patch("/people/a", "{'team':'u','grade':1}").issues("{'grade':['read-only']}");
        ann.post("/people", "[{'id':'b','team':'u','grade':1},{'id':'c','team':'t','grade':1}]")
                .issues("{'1.grade':['read-only']}");
        lea.patch("/people/a", "{'grade':2}").has("{'grade':2}");
        hr.patch("/people/a", "{'grade':3}").is(200);
        ann.patch("/people/a", "{'grade':3}").is(200);
    }

    @Test
    void aTagTellsApartWhatDifferentCallersSee() {
        bob.send(
                        "GET",
                        "/people/a",
                        "",
                        "If-None-Match: " + ann.get("/people/a").tag())
                .is(200);
    }

    @Test
    void aTagCoversAConditionThatChangesThroughARelatedItem() {
        String tag = bob.get("/people/a").tag();
        bob.send("GET", "/people/a", "", "If-None-Match: " + tag).is(304);

        http.patch("/teams/t", "{'lead':'bob'}").is(200);

        bob.send("GET", "/people/a", "", "If-None-Match: " + tag).is(200).has("{'pay':7}");
        bob.patch("/people/a", "{'pay':8}", "If-Match: " + tag).is(200);
    }

    @Test
    void aVersionShowsItOnlyToWhoMaySeeItBothThenAndNow() {
        ann.patch("/people/a", "{'owner':'bob','email':'new'}").is(200);

        bob.get("/people/a/_history", "fields=item{email}").gives("[{'item':{}},{'item':{'email':'new'}}]");
        ann.get("/people/a/_history", "fields=item{email}").gives("[{'item':{}},{'item':{}}]");
    }

    private ObjectValue stored(String id) {
        return api.resource("people").as(Caller.SYSTEM).read(id).document();
    }
}
