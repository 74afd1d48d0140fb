package dev.lamina.app.http;

import static dev.lamina.schema.Types.custom;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.app.library.JavaApiTest;
import dev.lamina.app.support.Client;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Options;
import dev.lamina.graphql.GraphQl;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.RestServer;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.storage.Mode;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GraphQlTest extends Served {
    private static final String BLOG = """
            resources:
              users:
                fields:
                  id: string
                  name: {type: string, required: true, maxLength: 5, filterable: true, sortable: true}
                  big: integer
                  ratio: number
                  born: time
                  secret: {type: string, hidden: true}
                  karma: {type: integer, readOnly: true, default: 0}
                  note: {type: string, nullable: true}
                  home: {fields: {city: string, zip-code: string, door: {type: string, hidden: true}}}
                  extra: any
                  friends: {type: array, items: {type: reference, to: users, onDelete: ignore}}
                resources:
                  posts:
                    parent: user
                    aliases: {starred: {filter: "{stars: 5}"}}
                    fields:
                      id: integer
                      user: {type: reference, to: users}
                      editor: {type: reference, to: users}
                      stars: {type: integer, filterable: true, sortable: true}
            """;

    private static Response ask(Client client, String query, String variables) {
        return client.sendBytes(
                        "POST",
                        "/graphql",
                        ObjectValue.of("query", query.replace('\'', '"'), "variables", Response.json(variables))
                                .toString()
                                .getBytes(UTF_8))
                .is(200);
    }

    private Response ask(String query) {
        return ask(http, query, "null");
    }

    private void gives(String query, String data) {
        ask(query).gives("{'data':" + data + "}");
    }

    private static ObjectValue error(Response response) {
        return response.body().asObject().get("errors").asList().getFirst().asObject();
    }

    private void fails(String query, String extensions) {
        assertThat(error(ask(query)).get("extensions").asObject().members())
                .containsAllEntriesOf(Response.json(extensions).asObject().members());
    }

    @Test
    void aHundredItemsWithTwoLevelsOfRelationsTakeThreeQueries() {
        serve(BLOG);
        for (int i = 100; i < 200; i++) {
            api.resource("users").create(ObjectValue.of("id", "u" + i, "name", "n" + i));
            api.resource("users")
                    .under("u" + i, "posts")
                    .createAll(
                            List.of(
                                    ObjectValue.of("id", i, "editor", "u100"),
                                    ObjectValue.of("id", i + 100, "editor", "u" + i)),
                            Options.options());
        }
        calls.clear();
        List<Value> users = ask("{usersList(limit: 100) {name posts {id editor {name}}}}")
                .body()
                .asObject()
                .get("data")
                .asObject()
                .get("usersList")
                .asList();
        assertThat(users)
                .hasSize(100)
                .last()
                .isEqualTo(
                        Response.json(
                                "{'name':'n199','posts':[{'id':199,'editor':{'name':'n100'}},{'id':299,'editor':{'name':'n199'}}]}"));
        assertThat(calls).containsExactly("find users", "find users.posts", "find users");
    }

    @Test
    void aliasesFragmentsDirectivesAndArgumentsSelectAsTheyShould() {
        serve(BLOG);
        String tag = http.post("/users", "{'id':'a','name':'Ann','home':{'city':'X','zip-code':'1'}}")
                .tag()
                .replace("\"", "");
        http.post("/users", "{'id':'b','name':'Bob','friends':['a','b']}");
        http.post("/users/a/posts", "[{'id':1,'stars':5},{'id':2,'stars':3},{'id':3,'stars':4}]");
        gives(
                "{users(id:'a') {...F _etag: name name: id t: _etag big @skip(if: true) home {zip_code} h: home {__typename} best: posts(sort:'-stars', limit:1) {id} posts(skip:1, filter:'{stars:{$gt:3}}') {id userId}}} fragment F on Users {home {city} note}",
                "{'users':{'home':{'city':'X','zip_code':'1'},'note':null,'_etag':'Ann','name':'a','t':'" + tag
                        + "','h':{'__typename':'UsersHome'},'best':[{'id':1}],'posts':[{'id':3,'userId':'a'}]}}");
        gives(
                "{usersList(sort:'-name', limit:1) {friendsIds friends {name}} usersTotal none: users(id:'z') {id}}",
                "{'usersList':[{'friendsIds':['a','b'],'friends':[{'name':'Ann'},{'name':'Bob'}]}],'usersTotal':2,'none':null}");
        gives(
                "{usersPosts(usersId:'a', id:2) {stars} other: usersPosts(usersId:'b', id:2) {stars} usersPostsStarred(usersId:'a') {id} usersPostsList(usersId:'a', page:2, limit:2) {id}}",
                "{'usersPosts':{'stars':3},'other':null,'usersPostsStarred':[{'id':1}],'usersPostsList':[{'id':3}]}");
        fails(
                "{usersList {posts(limit: 5000) {id}}}",
                "{'code':422,'issues':{'fields':['posts: limit: over the limit of 1000 (maxLimit)']}}");
    }

    @Test
    void integersStayExactInLiteralsVariablesAndAnswers() {
        serve(BLOG);
        String shown =
                "{'big':9223372036854775807,'ratio':9007199254740993,'extra':{'n':[-9007199254740993,1.5,null]}}";
        gives(
                "mutation {createUsers(input: {id:'a', name:'A', big:9223372036854775807, ratio:9007199254740993, extra:{n:[-9007199254740993, 1.5, null]}}) {big ratio extra}}",
                "{'createUsers':" + shown + "}");
        ask(
                        http,
                        "mutation($in: UsersInput!) {createUsers(input: $in) {big ratio extra}}",
                        "{'in':{'id':'b','name':'B','big':'9223372036854775807','ratio':9007199254740993,'extra':{'n':[-9007199254740993,1.5,null]}}}")
                .gives("{'data':{'createUsers':" + shown + "}}");
        assertThat(error(ask("mutation {createUsers(input: {id:'c', name:'C', big:9223372036854775808}) {id}}"))
                        .get("message")
                        .asString())
                .contains("not a Long");
    }

    @Test
    void mutationsAreValidatedAndHeedTheirTags() {
        serve(BLOG);
        fails(
                "mutation {createUsers(input: {id:'a', home:{city:'X'}, born:'soon'}) {id}}",
                "{'code':422,'error':'invalid_document','issues':{'name':['required'],'born':['not a time']}}");
        gives(
                "mutation {createUsers(input: {id:'a', name:'Ann', big:1, ratio:null, secret:'s', born:'2020-01-01T01:00:00+01:00'}) {karma born}}",
                "{'createUsers':{'karma':0,'born':'2020-01-01T00:00:00.000Z'}}");
        String tag = http.get("/users/a").tag().replace("\"", "");
        gives(
                "mutation {updateUsers(id:'a', tag:'" + tag
                        + "', input: {name:'Eve', big:null, ratio:null, note:null, home:{zip_code:'7'}}) {name}}",
                "{'updateUsers':{'name':'Eve'}}");
        http.get("/users/a")
                .gives(
                        "{'id':'a','name':'Eve','born':'2020-01-01T00:00:00.000Z','karma':0,'note':null,'home':{'zip-code':'7'}}");
        for (String stale : List.of(
                "updateUsers(id:'a', tag:'%s', input:{}) {id}",
                "replaceUsers(id:'a', tag:'%s', input:{name:'X'}) {id}", "deleteUsers(id:'a', tag:'%s')")) {
            fails("mutation {" + stale.formatted(tag) + "}", "{'code':412}");
        }
        gives(
                "mutation {replaceUsers(id:'a', input: {name:'Zed'}) {name born}}",
                "{'replaceUsers':{'name':'Zed','born':null}}");
        assertThat(stored("users", "a").get("secret")).isEqualTo(Value.of("s"));
        gives("mutation {updateUsers(id:'a', input: {secret:null}) {id}}", "{'updateUsers':{'id':'a'}}");
        assertThat(stored("users", "a").has("secret")).isFalse();
        gives(
                "mutation {createUsersPosts(usersId:'a', input:{id:1}) {user {name}} deleteUsersPosts(usersId:'a', id:1) deleteUsers(id:'a')}",
                "{'createUsersPosts':{'user':{'name':'Zed'}},'deleteUsersPosts':true,'deleteUsers':true}");
        fails("mutation {deleteUsers(id:'a')}", "{'code':404}");
    }

    @Test
    void accessRulesAndFieldRolesHold() {
        serve(Tokens.AUTH + """
                resources:
                  notes:
                    access: [{who: authenticated, where: "{owner: $auth.sub}", set: {owner: $auth.sub}}, {who: anyone, modes: create, set: {owner: nobody}}]
                    fields: {id: string, owner: string, flag: {type: boolean, readRoles: [admin]}, see: {type: reference, to: notes}}
                    resources:
                      lines: {parent: note, access: [{who: anyone}], fields: {id: string, note: string}}
                """);
        Client ann = http.with(Tokens.as("ann"));
        Client bob = http.with(Tokens.as("bob", "admin"));
        ann.post("/notes", "{'id':'a'}").is(201);
        ann.post("/notes/a/lines", "{'id':'l'}").is(201);
        ask(bob, "{notes(id:'a') {flag} notesList {id} notesTotal notesLines(notesId:'a', id:'l') {id}}", "{}")
                .gives("{'data':{'notes':null,'notesList':[],'notesTotal':0,'notesLines':null}}");
        assertThat(ask(bob, "mutation {createNotes(input:{id:'b', see:'a'}) {id}}", "{}")
                        .text())
                .contains("not found in notes");
        assertThat(ask(ann, "{notes(id:'a') {flag}}", "{}").text()).contains("FieldUndefined");
        assertThat(ask(ann, graphql.introspection.IntrospectionQuery.INTROSPECTION_QUERY, "{}")
                        .text())
                .contains("NotesLinesInput")
                .doesNotContain("flag", "errors");
        fails("{notesList {id}}", "{'code':401}");
        gives("mutation {createNotes(input:{id:'c'}) {key: id owner}}", "{'createNotes':{'key':'c','owner':null}}");
        http.with("Authorization: Bearer wrong")
                .post("/graphql", "{'query':'{notesTotal}'}")
                .is(401);
    }

    @Test
    void theLimitsOfRestHoldForTheWholeOperation() {
        serve("server: {limits: {embedDepth: 2, answerItems: 25, batchSteps: 3}}\n" + BLOG);
        IntStream.range(0, 10)
                .forEach(i -> http.post("/users", "{'id':'u" + i + "','name':'n','friends':['u0']}")
                        .is(201));
        assertThat(ask("{users(id:'u0') {friends {friends {friends {id}}}}}").text())
                .contains("limits.embedDepth");
        assertThat(ask("{a: usersList {id} b: usersList {id}}").text()).doesNotContain("errors");
        assertThat(ask("{a: usersList {id} b: usersList {friends {id}}}").text())
                .contains("limits.answerItems");
        assertThat(
                        ask("mutation {a: deleteUsers(id:'u1') b: deleteUsers(id:'u2') c: deleteUsers(id:'u3') d: deleteUsers(id:'u4')}")
                                .text())
                .contains("limits.batchSteps");
        String doubling = IntStream.range(0, 30)
                .mapToObj(i ->
                        "fragment F%d on Users {a: friends {...F%d} b: friends {...F%d}}".formatted(i, i + 1, i + 1))
                .collect(Collectors.joining(" "));
        assertThat(ask("{usersList {...F0}} " + doubling + " fragment F30 on Users {id}")
                        .body()
                        .asObject()
                        .members())
                .containsOnlyKeys("errors");
        assertThat(ask("{usersList" + "{friends".repeat(2_000) + "{id}" + "}".repeat(2_001))
                        .body()
                        .asObject()
                        .members())
                .containsOnlyKeys("errors");
        http.get("/users?total=1").has("X-Total", "10");
    }

    @Test
    void aGetOnlyReadsAndABadRequestIsSaidToBe() {
        serve(BLOG);
        http.get("/graphql", "query=query($f: String) {usersTotal(filter: $f)}", "variables={'f':'{}'}")
                .gives("{'data':{'usersTotal':0}}")
                .has("Cache-Control", "no-store");
        assertThat(http.get("/graphql", "query=mutation {createUsers(input:{id:'a', name:'A'}) {id}}")
                        .is(405)
                        .has("Allow", "POST")
                        .text())
                .contains("needs a POST");
        http.get("/graphql", "query=mutation {unknown}").is(405);
        http.get("/graphql", "query=query a {usersTotal} mutation b {deleteUsers(id: 'a')}", "operationName=a")
                .gives("{'data':{'usersTotal':0}}");
        http.post("/graphql", "{'query':3}").fails(400, "malformed_request");
        http.post("/graphql", "{'query':'{usersTotal}'}", "Idempotency-Key: k").fails(400, "malformed_request");
        for (String body : List.of(
                "{'query':''}",
                "{'query':'query A {usersTotal}','operationName':'B'}",
                "{'query':'query A {usersTotal} query B {usersTotal}'}",
                "{'query':'subscription {usersTotal}'}",
                "{'query':'query($i: ID!) {users(id: $i) {id}}'}",
                "{'query':'type A {a: Int}'}")) {
            assertThat(http.post("/graphql", body).is(200).body().asObject().members())
                    .as(body)
                    .containsKey("errors");
        }
        http.get("/users").gives("[]");
    }

    @Test
    void fieldParametersCustomTypesAndOddNamesAreServed() {
        ObjectType type = object().field("id", string())
                .field("price", custom(JavaApiTest.MONEY))
                .field(
                        "photo",
                        string().parameters(
                                        object().field("width", integer().minimum(1)),
                                        (url, given) -> url.asString() + given.get("width")))
                .field("broken", string().computed(item -> item.get("the-missing-member")))
                .field("a-b", string())
                .field("a_b", string())
                .field("1st", string())
                .field("日本", string());
        serve(
                Api.builder()
                        .resource(Resource.of("query", type))
                        .resource(Resource.of("query-list", type).modes(Mode.CREATE)),
                api -> RestServer.builder(api).features(HttpFeatures.DEFAULT.graphql(GraphQl.of(api))));
        gives(
                "mutation {createQuery(input:{id:'a', price:'1.50', photo:'p', a_b:'x', a_b_2:'y', _1st:'z', _:'j'}) {price photo small: photo(width: 8)}}",
                "{'createQuery':{'price':'1.50','photo':'p','small':'p8'}}");
        assertThat(stored("query", "a").members())
                .containsAllEntriesOf(Response.json("{'a_b':'x','a-b':'y','1st':'z','日本':'j'}")
                        .asObject()
                        .members());
        fails("{query(id:'a') {photo(width: 0)}}", "{'code':422}");
        assertThat(ask("{query(id:'a') {broken}}").text())
                .contains("Internal Server Error")
                .doesNotContain("the-missing-member");
    }

    @Test
    void whatPassesValidationAndThenCannotRunIsAnError() {
        serve("server: {limits: {answerItems: 1000}}\n" + BLOG);
        api.resource("users")
                .createAll(
                        IntStream.range(0, 200)
                                .mapToObj(i -> ObjectValue.of("id", "u" + i, "name", "n"))
                                .toList(),
                        Options.options());
        assertThat(ask(http, "query($i: ID = 'a') {users(id: $i) {id}}", "{'i':null}")
                        .text())
                .contains("is null where");
        assertThat(ask(http, "query($i: Boolean = true) {usersList {id @skip(if: $i)}}", "{'i':null}")
                        .text())
                .contains("is null where");
        String chain = IntStream.range(0, 1_800)
                .mapToObj(i -> "fragment f%d on Users{...f%d}".formatted(i, i + 1))
                .collect(Collectors.joining());
        assertThat(ask("{usersList(limit: 0) {...f0}}" + chain + "fragment f1800 on Users{id}")
                        .body()
                        .asObject()
                        .members())
                .containsAnyOf(
                        Map.entry("data", Response.json("{'usersList':[]}")),
                        Map.entry("errors", Response.json("[{'message':'The operation is nested too deeply'}]")));
        for (String field : List.of("__typename", "name")) {
            String wide =
                    IntStream.range(0, 600).mapToObj(i -> "a" + i + ":" + field).collect(Collectors.joining(" "));
            assertThat(ask("{usersList(limit: 200) {" + wide + "}}").text())
                    .contains("10 times over the limit")
                    .hasSizeLessThan(1_000);
        }
        gives("{users(id:'u1') {posts(filter:'', sort:'') {id}}}", "{'users':{'posts':[]}}");
    }

    @Test
    void theNewerMediaTypeIsServedToThoseWhoNameIt() {
        serveThings("n: integer");
        String newer = "application/graphql-response+json";
        String valid = "{'query':'{thingsTotal}'}";
        String invalid = "{'query':'{unknown}'}";

        http.post("/graphql", valid, "Accept: " + newer + ", application/json;q=0.9")
                .gives("{'data':{'thingsTotal':0}}")
                .has("Content-Type", newer);
        http.post("/graphql", invalid, "Accept: " + newer).is(400).has("Content-Type", newer);
        http.post("/graphql", "{'query':'{thingsList(limit: -1) {id}}'}", "Accept: " + newer)
                .is(200);
        http.post("/graphql", invalid, "Accept: */*").is(200).has("Content-Type", "application/json");
        http.post("/graphql", valid, "Accept: application/json, " + newer + ";q=0.5")
                .has("Content-Type", "application/json");
    }
}
