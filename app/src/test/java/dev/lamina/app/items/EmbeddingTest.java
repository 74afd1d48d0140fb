package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EmbeddingTest extends OnEachStore {
    @BeforeEach
    void fill() {
        serve("""
                server: {limits: {embedDepth: 3, answerItems: 40}}
                types: {user: {type: reference, to: users, onDelete: ignore}}
                resources:
                  vaults: {modes: [create], fields: {id: string}}
                  users:
                    fields:
                      id: string
                      name: string
                      pin: {type: string, hidden: true}
                      friends: {type: array, items: user}
                      roles: {type: dict, values: user}
                      seats: {type: array, items: {fields: {row: integer, by: user}}}
                      vault: {type: reference, to: vaults}
                      extra: any
                    resources:
                      posts:
                        parent: user
                        defaultLimit: 2
                        fields: {id: string, user: user, stars: {type: integer, filterable: true, sortable: true}}
                """);
        http.post("/users", """
                [{'id':'a','name':'Ann','pin':'1','friends':['c','b','c'],'roles':{'boss':'b'},'seats':[{'row':1,'by':'b'}],'extra':[{'k':1,'l':2},3]},
                 {'id':'b','name':'Bob','pin':'2'},{'id':'c','name':'Cy'}]""").is(201);
        http.post(
                        "/users/a/posts",
                        "[{'id':'1','stars':1},{'id':'2','stars':2},{'id':'3','stars':3},{'id':'4','stars':4}]")
                .is(201);
        http.post("/users/b/posts", "[{'id':'5','stars':3},{'id':'6','stars':1}]")
                .is(201);
        calls.clear();
    }

    @Test
    void fieldsSelectRenameAndNest() {
        http.get("/users/a", "fields=n:name,seats{r:row},roles{boss,none},extra{k}")
                .gives("{'n':'Ann','seats':[{'r':1}],'roles':{'boss':'b'},'extra':[{'k':1},3]}");
        http.get("/users/b", "fields=*,name:id,again:name").gives("{'id':'b','name':'b','again':'Bob'}");
        http.get("/users/b", "fields=id,id:name").issue("fields", "twice");
        http.get("/users/b", "fields=name{a}").issue("fields", "no fields to select");
        http.get("/users/b", "fields=name(a:1)").issue("fields", "takes no parameters");
    }

    @Test
    void referencesEmbedWhereverTheyStandInOrder() {
        http.delete("/users/c").is(204);

        http.get("/users/a", "fields=friends{*},roles{*{name}},seats{by{name}}")
                .gives(
                        "{'friends':[null,{'id':'b','name':'Bob'},null],'roles':{'boss':{'name':'Bob'}},'seats':[{'by':{'name':'Bob'}}]}");
    }

    @Test
    void childrenAreWindowedForEachParent() {
        http.get("/users", "fields=top:posts(filter:'{stars: {$lt: 4}}',sort='-stars',limit:1,page:2){id},posts{id}")
                .gives("""
                [{'top':[{'id':'2'}],'posts':[{'id':'1'},{'id':'2'}]},{'top':[{'id':'6'}],'posts':[{'id':'5'},{'id':'6'}]},{'top':[],'posts':[]}]""");
        http.get("/users", "fields=id,posts(filter:'{x: 1}',limt:1)")
                .issue("fields", "position 4: posts: filter: position 2: x: unknown field")
                .issue("fields", "did you mean \"limit\"");
    }

    @Test
    void storageCallsGrowWithEmbedsAndNotWithItems() {
        http.get("/users", "fields=friends{name},posts(limit:9){user{friends{id}}}")
                .is(200);

        assertThat(calls).containsExactly("find users", "find users", "find users.posts", "find users", "find users");
    }

    @Test
    void anEmbedShowsNoMoreThanItsResourceWould() {
        http.get("/users/a", "fields=vault{id}").issue("fields", "vaults does not allow read");
        http.get("/users/a", "fields=friends{pin}").issue("fields", "hidden");
        http.get("/users/a", "fields=posts{user{posts{user{id}}}}").issue("fields", "limits.embedDepth");
    }

    @Test
    void anAnswerOverTheLimitRefusesAWriteWhole() {
        String many = "{'friends':[" + "'b',".repeat(40) + "'b']}";

        http.patch(Client.url("/users/c", "fields=friends{id}"), many).issue("fields", "limits.answerItems");

        http.get("/users/c").gives("{'id':'c','name':'Cy'}");
        http.get("/users?limit=41").issue("limit", "limits.answerItems");
    }

    @Test
    void aTagCoversWhatIsEmbeddedAndStillGuardsAWrite() {
        String url = Client.url("/users/b", "fields=posts{id}");
        Response first = http.get(url).lacks("Last-Modified");
        http.send("GET", url, "", "If-None-Match: " + first.tag()).is(304);

        http.delete("/users/b/posts/6").is(204);

        http.send("GET", url, "", "If-None-Match: " + first.tag()).is(200);
        http.send("GET", url, "", "If-Modified-Since: Fri, 01 Jan 2100 00:00:00 GMT")
                .is(200);
        http.patch(url, "{'name':'Rob'}", "If-Match: " + first.tag()).gives("{'posts':[{'id':'5'}]}");
        http.patch(url, "{}", "If-Match: " + first.tag()).is(412);
    }
}
