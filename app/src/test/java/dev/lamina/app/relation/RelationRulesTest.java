package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Resource;
import dev.lamina.schema.Types;
import dev.lamina.storage.Mode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RelationRulesTest extends OnEachStore {
    private static final String TRACKER = Tokens.AUTH + """
        resources:
          orgs:
            access:
              - {who: role:admin}
              - {who: authenticated, where: '{members: {$elemMatch: {user: $auth.sub, role: "owner"}}}'}
            fields: {id: string}
          members:
            modes: all
            history: true
            access:
              - {who: role:admin}
              - {who: authenticated, where: '{org.members: {$elemMatch: {user: $auth.sub, role: "owner"}}}'}
              - {who: authenticated, modes: [read], where: '{user: $auth.sub}'}
            fields: {id: string, org: {type: reference, to: orgs, inverse: members, onDelete: cascade}, user: string, role: string}
          projects:
            access: [{who: role:admin}, {who: authenticated, where: '{org.members.user: $auth.sub}'}]
            fields: {id: string, org: {type: reference, to: orgs, onDelete: cascade}}
          tasks:
            history: true
            access: [{who: role:admin}, {who: authenticated, where: '{org.members.user: $auth.sub}'}]
            fields:
              id: string
              org: {type: reference, to: orgs, onDelete: cascade}
              project: {type: reference, to: projects, where: '{org: $item.org}', onDelete: unset}
              blockers: {type: array, items: {type: reference, to: tasks, where: '{org: $item.org}', onDelete: unset}}
              title: string
        """;

    private Client admin;
    private Client ann;
    private Client bob;

    @Override
    public boolean records() {
        return false;
    }

    private void serveWithCallers(String yaml) {
        serve(yaml);
        admin = http.with(Tokens.as("root", "admin"));
        ann = http.with(Tokens.as("ann"));
        bob = http.with(Tokens.as("bob"));
    }

    private void serveTracker() {
        serveWithCallers(TRACKER);
        admin.post("/orgs", "[{'id':'o'},{'id':'p'}]").is(201);
        admin.post(
                        "/members",
                        "[{'id':'a','org':'o','user':'ann','role':'owner'},{'id':'b','org':'o','user':'bob','role':'viewer'},{'id':'c','org':'p','user':'bob','role':'owner'}]")
                .is(201);
        admin.post("/projects", "[{'id':'here','org':'o'},{'id':'there','org':'p'}]")
                .is(201);
        admin.post("/tasks", "[{'id':'t','org':'o','project':'here'},{'id':'u','org':'p'}]")
                .is(201);
    }

    @Test
    void aRuleSeesRelatedItemsThatTheCallerCannotAndLosesThemAtOnce() {
        serveTracker();
        bob.get("/orgs/o").is(404);
        bob.get("/tasks", "total=1").ids("t u").has("X-Total", "2");
        assertThat(bob.get("/tasks/t/_history").body().asList()).hasSize(1);

        ann.delete("/members/b").is(204);

        bob.get("/tasks").ids("u");
        bob.get("/tasks/t").is(404);
        bob.patch("/tasks/t", "{}").is(404);
        bob.patch("/tasks/u", "{'org':'o'}").is(422);
    }

    @ParameterizedTest
    @ValueSource(strings = {"softDelete: true, |cascade", "|ignore"})
    void aMembershipOfADeletedOrgGrantsNothing(String variant) {
        serveWithCallers(Tokens.AUTH + """
        resources:
          orgs: {%saccess: [{who: role:admin}], fields: {id: string}}
          members: {access: [{who: role:admin}], fields: {id: string, org: {type: reference, to: orgs, inverse: members, onDelete: %s}}}
          tasks:
            access: [{who: role:admin}, {who: authenticated, where: '{org.members.id: $auth.sub}'}]
            fields: {id: string, org: {type: reference, to: orgs, onDelete: ignore}}
        """.formatted((Object[]) variant.split("\\|", -1)));
        admin.put("/orgs/o", "{}").is(201);
        admin.put("/members/ann", "{'org':'o'}").is(201);
        admin.put("/tasks/t", "{'org':'o'}").is(201);
        ann.get("/tasks").ids("t");

        admin.delete("/orgs/o").is(204);

        ann.get("/tasks").ids("");
        ann.get("/tasks/t").is(404);
    }

    @Test
    void concurrentCallersEachGetTheFirstPageOfTheirOwnOrgsHoweverManyTheyHave() {
        serveTracker();
        List<Integer> counts = List.of(0, 1, 3, 32, 33, 40);
        admin.post(
                        "/orgs",
                        IntStream.range(0, 40)
                                .mapToObj(i -> "{'id':'g" + i + "'}")
                                .toList()
                                .toString())
                .is(201);
        admin.post(
                        "/tasks",
                        IntStream.range(0, 80)
                                .mapToObj(i -> "{'id':'%02d','org':'g%d'}".formatted(i, 39 - i % 40))
                                .toList()
                                .toString())
                .is(201);
        admin.post("/members", "{'id':'twice','org':'g0','user':'u3'}").is(201);
        for (int count : counts) {
            admin.post(
                            "/members",
                            IntStream.range(0, count)
                                    .mapToObj(i -> "{'id':'%d-%02d','org':'g%2$d','user':'u%1$d'}".formatted(count, i))
                                    .toList()
                                    .toString())
                    .is(201);
        }

        Map<Integer, Long> statuses = Client.race(36, i -> {
            int count = counts.get(i % counts.size());
            String first = IntStream.range(0, 80)
                    .filter(task -> 39 - task % 40 < count)
                    .limit(5)
                    .mapToObj("%02d"::formatted)
                    .collect(Collectors.joining(" "));
            return http.with(Tokens.as("u" + count)).get("/tasks", "limit=5").ids(first);
        });

        assertThat(statuses).isEqualTo(Map.of(200, 36L));
    }

    @Test
    void aWriteCannotAuthorizeItself() {
        serveTracker();

        bob.patch("/members/b", "{'role':'owner'}").is(403);
        bob.put("/members/b", "{'org':'p','user':'bob','role':'owner'}").is(403);
        admin.get("/members/b").has("{'role':'viewer','org':'o'}");
    }

    @Test
    void aWriteMayEndItsOwnAuthority() {
        serveTracker();

        ann.patch("/members/a", "{'role':'viewer'}").is(200);
        ann.patch("/members/a", "{'role':'owner'}").is(403);
    }

    @Test
    void aClearAndACascadeSeeTheMembershipsAsTheyWereBefore() {
        serveTracker();
        int more = store == Store.MEMORY ? 5_100 : 3;
        admin.post(
                        "/members",
                        IntStream.range(0, more)
                                .mapToObj(i -> "{'id':'m" + i + "','org':'p'}")
                                .toList()
                                .toString())
                .is(201);

        bob.delete("/members").has("X-Total", Integer.toString(more + 1));
        ann.delete("/orgs/o").is(204);

        admin.get("/orgs").ids("p");
        admin.get("/members").ids("");
        admin.get("/projects").ids("there");
        admin.get("/tasks").ids("u");
    }

    @Test
    void aTargetMustMatchTheReferencesFilterWhenEitherSideOfItChanges() {
        serveTracker();
        admin.patch("/tasks/t", "{'project':'there'}")
                .issues("{'project':['must refer to an item of projects that its \\'where\\' allows']}");
        admin.patch("/tasks/t", "{'org':'p'}").issue("project", "must refer to");
        admin.patch("/tasks/t", "{'blockers':['t','u']}")
                .issues("{'blockers.1':['must refer to an item of tasks that its \\'where\\' allows']}");
        admin.post("/tasks", "[{'id':'v','org':'o'},{'id':'w','org':'p','blockers':['v']}]")
                .issue("1.blockers.0", "must refer to");
        ann.patch("/tasks/t", "{'project':'there'}").issues("{'project':['not found in projects']}");
        admin.patch("/tasks/t", "{'org':'p','project':'there'}").is(200);

        admin.patch("/projects/there", "{'org':'o'}").is(200);

        admin.patch("/tasks/t", "{'title':'An unchanged reference blocks nothing.'}")
                .is(200);
    }

    @Test
    void anItemThatRefersToItselfDoesNotGainTheSystemsRights() {
        serveWithCallers(Tokens.AUTH + """
      resources:
        folders: {access: [{who: anyone}], fields: {id: string, in: {type: reference, to: folders, onDelete: cascade, onDeleteAs: system}}}
        files: {access: [{who: role:admin}], fields: {id: string, in: {type: reference, to: folders, onDelete: cascade}}}
      """);
        ann.put("/folders/f", "{'in':'f'}").is(201);
        admin.put("/files/a", "{'in':'f'}").is(201);

        ann.delete("/folders/f").is(403);
    }

    @Test
    void aRuleOnAnOpenSchemaStillMeansTheMemberThatHasASubResourcesName() {
        serve(Api.builder()
                .resource(Resource.of(
                                "docs",
                                Types.allOf(Types.object().field("id", Types.string()), Types.dict(Types.any())))
                        .access(
                                AccessRule.anyone(Mode.CREATE),
                                AccessRule.anyone(Mode.LIST).where("{locks: {$exists: false}}"))
                        .resource(Resource.of(
                                        "locks",
                                        Types.object()
                                                .field("id", Types.string())
                                                .field("doc", Types.string()))
                                .parent("doc"))));
        http.post("/docs", "[{'id':'locked','locks':['x']},{'id':'open'}]").is(201);

        http.get("/docs").ids("open");
    }

    @Test
    void aRuleAcrossStoresLooksUpOnlyTheKeysThatTheQueryNames() {
        serveWithCallers(Tokens.AUTH + """
      server: {limits: {relatedIds: 2}}
      resources:
        orgs: {storage: 'memory:', access: [{who: anyone}], fields: {id: string, owner: string}}
        tasks:
          access: [{who: authenticated, where: '{org.owner: $auth.sub}'}]
          fields: {id: string, org: {type: reference, to: orgs, inverse: tasks, filterable: true}}
      """);
        http.post("/orgs", "[{'id':'a','owner':'ann'},{'id':'b','owner':'ann'},{'id':'c','owner':'ann'}]")
                .is(201);
        ann.post("/tasks", "[{'id':'t','org':'a'},{'id':'u','org':'c'}]").is(201);

        ann.get("/tasks")
                .issue("filter", "that an access rule needs is over the limit of 2 (limits.relatedIds); filter by org");
        ann.get("/tasks", "filter={org: \"c\"}").ids("u");
        ann.get("/orgs/a/tasks").ids("t");
        ann.get("/orgs", "fields=tasks{id}").gives("[{'tasks':[{'id':'t'}]},{'tasks':[]},{'tasks':[{'id':'u'}]}]");
        bob.get("/orgs/a/tasks").ids("");
    }

    @Test
    void aCascadeAsTheSystemNeedsNoRightsOnWhatFollowsFromIt() {
        String yaml = Tokens.AUTH + """
      types: {mine: {type: string, readOnly: true}}
      resources:
        posts: {access: &own [{who: anyone, modes: [read, list]}, {who: authenticated, where: '{by: $auth.sub}', set: {by: $auth.sub}}], fields: {id: string, by: mine}}
        comments: {access: *own, fields: {id: string, by: mine, post: {type: reference, to: posts, onDelete: cascade, onDeleteAs: AS}}}
        likes: {access: *own, fields: {id: string, by: mine, post: {type: reference, to: posts, onDelete: cascade}, comment: {type: reference, to: comments, onDelete: cascade}}}
        lists: {access: *own, history: true, fields: {id: string, by: mine, first: {type: reference, to: posts, onDelete: unset, onDeleteAs: AS}}}
      """;
        serveWithCallers(yaml.replace("AS", "caller"));
        ann.post("/posts", "[{'id':'p'},{'id':'q'}]").is(201);
        bob.post("/comments", "[{'id':'c','post':'p'},{'id':'d','post':'q'}]").is(201);
        bob.post("/likes", "[{'id':'l','post':'p','comment':'c'},{'id':'m','post':'q'}]")
                .is(201);
        bob.post("/lists", "{'id':'s','first':'p'}").is(201);
        ann.delete("/posts/p").is(403).says("onDeleteAs: system");

        serveWithCallers(yaml.replace("AS", "system"));
        ann.delete("/posts/p").is(204);
        ann.delete("/posts/q").is(403).says("items of likes");

        http.get("/comments").ids("d");
        http.get("/likes").ids("m");
        http.get("/lists/s").gives("{'id':'s','by':'bob'}");
        http.get("/lists/s/_history", "fields=by").gives("[{'by':'bob'},{'by':'ann'}]");
    }
}
