package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.call.Options;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Sub-resources, references and what a delete does to them. */
class RelationsTest extends OnEachStore {
    private static final String TREE = """
            resources:
              users:
                modes: all
                fields: {id: {type: string, filterable: true}}
                resources:
                  posts:
                    parent: user
                    modes: all
                    fields: {id: integer, user: {type: reference, to: users, onDelete: cascade}}
                    resources:
                      notes: {parent: post, fields: {id: string, post: {type: reference, to: users.posts, onDelete: cascade}}}
                  badges: {parent: owner, fields: {id: string, owner: string}}
              pins:
                fields: {id: string, note: {type: reference, to: users.posts.notes}, by: {type: reference, to: users, onDelete: cascade}}
            """;

    private void serveTree() {
        serve(TREE);
        http.post("/users", "[{'id':'ann'},{'id':'bob'}]").is(201);
        http.post("/users/ann/posts", "{'id':1}").gives("{'id':1,'user':'ann'}").has("Location", "/users/ann/posts/1");
        http.put("/users/bob/posts/2", "{'user':'bob'}").is(201);
        http.post("/users/ann/posts/1/notes", "{'id':'n'}").gives("{'id':'n','post':1}");
    }

    @Test
    void aSubResourceIsConfinedToItsAncestors() {
        serveTree();
        for (String path : List.of(
                "/users/eve/posts",
                "/users/bob/posts/1",
                "/users/bob/posts/1/notes",
                "/users/bob/posts/2/notes/n",
                "/users/ann/posts/x/notes",
                "/posts")) {
            http.get(path).is(404);
        }
        http.post("/users/bob/posts/1/notes", "{'id':'m'}").is(404);
        http.patch("/users/bob/posts/1", "{}").is(404);
        http.delete("/users/bob/posts/1").is(404);
        http.put("/users/bob/posts/1", "{}").is(409).has("{'issues':{'id':['already taken']}}");
        http.post("/users/bob/posts", "{'id':3,'user':'ann'}").issues("{'user':['must be \\'bob\\'']}");
        http.patch("/users/ann/posts/1", "{'user':'bob'}").is(422);
        http.delete("/users/bob/posts").has("X-Total", "1");
        http.get("/users/ann/posts?total=1").ids("1").has("X-Total", "1");
    }

    @Test
    void aCascadeGoesAllTheWayOrNotAtAll() {
        serveTree();
        http.put("/pins/p", "{'note':'n','by':'bob'}").is(201);

        http.delete("/users/ann").fails(409, "referenced").says("pins");
        http.delete("/users/ann", "If-Match: \"stale\"").is(412);
        http.get("/users/ann/posts/1/notes/n").is(200);

        // What stands in the way goes too.
        http.delete("/users").has("X-Total", "2");
        http.get("/pins").ids("");
        assertThat(api.resource("users.posts.notes").list(Options.options()).items())
                .isEmpty();
    }

    @Test
    void aParentFieldThatIsPlainTextStillRestricts() {
        serveTree();
        http.put("/users/bob/badges/b", "{}").is(201);

        http.delete("/users/bob").is(409).says("users.badges");
        http.get("/users/bob/posts/2").is(200);
    }

    @Test
    void unsetTakesTheReferenceOutWhereverItStands() {
        serve("""
                types: {user: {type: reference, to: users, onDelete: unset}}
                resources:
                  users: {fields: {id: string}}
                  things:
                    fields:
                      id: string
                      one: user
                      must: {type: user, required: true, nullable: true}
                      many: {type: array, items: user}
                      grid: {type: array, items: {type: array, items: user}}
                      roles: {type: dict, values: user}
                      seats: {type: array, items: {fields: {by: user}}}
                      loose: {type: user, onDelete: ignore}
                """);
        http.post("/users", "[{'id':'a'},{'id':'b'}]").is(201);
        String tag = http.put(
                        "/things/t", "{'one':'a','must':'a','many':['a','b','a'],'seats':[{'by':'a'}],'loose':'a'}")
                .tag();
        http.put("/things/u", "{'must':'b','grid':[['a','b']]}").is(201);
        http.put("/things/v", "{'must':'b','roles':{'x':'a','y':'b'}}").is(201);
        String untouched =
                http.put("/things/w", "{'must':'b','roles':{'y':'b'}}").tag();

        http.delete("/users/a").is(204);

        assertThat(http.get("/things/t")
                        .gives("{'id':'t','must':null,'many':['b'],'seats':[{}],'loose':'a'}")
                        .tag())
                .isNotEqualTo(tag);
        http.get("/things/u").has("{'grid':[['b']]}");
        http.get("/things/v").has("{'roles':{'y':'b'}}");
        http.get("/things/w").has("ETag", untouched);
    }

    @Test
    void aReferenceIsCheckedWhenItsValueChanges() {
        serveThings(
                "n: integer\nboss: {type: reference, to: things, onDelete: ignore}\npeers: {type: array, items: {type: reference, to: things, onDelete: ignore}}");
        http.post("/things", "[{'id':'a','boss':'b','peers':['a','b']},{'id':'b','boss':'b'}]")
                .is(201);
        http.post("/things", "[{'id':'c','n':'x','peers':['a','zed']}]")
                .issues("{'0.n':['not an integer'],'0.peers.1':['not found in things']}");
        http.delete("/things/b").is(204);

        http.patch("/things/a", "{'n':1,'peers':['b','a']}").is(200);
        http.patch("/things/a", "{'boss':'zed'}").issues("{'boss':['not found in things']}");
    }

    @Test
    void cyclesOfReferencesCanBeDeleted() {
        serveThings("next: {type: reference, to: things, onDelete: cascade}\nself: {type: reference, to: things}");
        http.post(
                        "/things",
                        "[{'id':'a','next':'b','self':'a'},{'id':'b','next':'c'},{'id':'c','next':'a'},{'id':'d'}]")
                .is(201);

        http.delete("/things/b").is(204);

        http.get("/things").ids("d");
    }

    @Test
    void noChildOutlivesAParentThatIsDeletedMeanwhile() {
        serve(TREE);
        for (int round = 0; round < 10; round++) {
            http.put("/users/u", "{}").is(201);
            Map<Integer, Long> statuses = Client.race(
                    12, i -> i == 6 ? http.delete("/users/u") : http.post("/users/u/posts", "{'id':" + i + "}"));

            assertThat(statuses.keySet()).contains(204).isSubsetOf(201, 204, 404);
            assertThat(api.resource("users.posts").list(Options.options()).items())
                    .isEmpty();
        }
    }

    @Test
    void whatUnsetLeavesBehindCanStillBeChanged() {
        serveThings("""
   note: string
   lead: {type: reference, to: things, onDelete: unset, nullable: true, requiredIf: '{note: "led"}'}
   members: {type: array, minItems: 1, items: {type: reference, to: things, onDelete: unset}}
   """);
        http.post("/things", "[{'id':'a','note':'led','lead':'b','members':['b']},{'id':'b'}]")
                .is(201);
        http.delete("/things/b").is(204);

        http.patch("/things/a", "{}").gives("{'id':'a','note':'led','lead':null,'members':[]}");
    }
}
