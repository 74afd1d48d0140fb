package dev.lamina.app.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Tokens;
import dev.lamina.middleware.Hooks;
import dev.lamina.model.Filter;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tests fields that ignore case, and decimals. */
class ComparedFieldsTest extends OnEachStore {
    private static final String PEOPLE = """
        auth:
          jwt: {secret: '${SECRET}'}
          login: {resource: people, identity: email, password: password}
        resources:
          people:
            access: [{who: anyone}]
            fields:
              id: string
              email: {type: string, ignoreCase: true, unique: true, filterable: true}
              name: {type: string, ignoreCase: true, filterable: true, sortable: true}
              password: {type: password, cost: 4}
          notes:
            history: true
            access:
              - {who: authenticated, where: "{reader: $auth.email}"}
              - {who: "role:clerk", where: "{amount: {$lt: 100}}"}
              - {who: anyone, modes: [list], where: '{author.email: "ANN@EXAMPLE.COM"}'}
            fields:
              id: string
              author: {type: reference, to: people, inverse: notes}
              reader: {type: string, ignoreCase: true}
              amount: decimal
              secret: {type: string, readWhere: "{reader: $auth.email}"}
              reason: {type: string, requiredIf: '{$or: [{reader: "BOSS"}, {amount: {$gt: 1000}}]}'}
        """;

    @Override
    public boolean records() {
        return false;
    }

    private List<String> pagedIds(String path, String sort) {
        List<String> ids = new ArrayList<>();
        for (Response page = http.get(path, "sort=" + sort, "limit=1"); ; page = http.get(page.next())) {
            page.is(200)
                    .body()
                    .asList()
                    .forEach(item -> ids.add(item.asObject().get("id").asString()));
            if (page.headers().firstValue("Link").isEmpty()) {
                return ids;
            }
        }
    }

    @Test
    void caseIsIgnoredInEqualityUniquenessAndLogin() {
        serve(PEOPLE);
        http.post("/people", "{'id':'a','email':'Straße@Example.com','password':'long enough'}")
                .is(201)
                .has("{'email':'Straße@Example.com'}");
        http.post("/people", "{'id':'b','email':'STRASSE@example.com'}")
                .is(409)
                .has("{'issues':{'email':['already taken']}}");
        http.post("/people", "[{'id':'b','email':'é'},{'id':'c','email':'E\\u0301'}]")
                .is(409)
                .has("{'issues':{'1.email':['already taken']}}");
        http.post("/people", "[{'id':'b','email':'é'},{'id':'c','email':'e'}]").is(201);
        http.patch("/people/c", "{'email':'É'}").is(409);
        http.patch("/people/b", "{'email':'É'}").is(200);
        http.get("/people", "filter={email: 'strasse@EXAMPLE.com'}").ids("a");
        http.get("/people", "filter={email: {$nin: ['é', 'E']}}").ids("a");
        http.get("/people", "filter={email: {$regex: '^Stra'}}").ids("a");
        http.with(Tokens.basic("strasse@example.COM", "long enough"))
                .get("/notes")
                .is(200);
        http.with(Tokens.basic("strase@example.COM", "long enough"))
                .get("/notes")
                .is(401);
    }

    @Test
    void failedLoginsAreCountedAcrossSpellings() {
        serve(PEOPLE);
        Stream.of("ann", "Ann", "aNn", "anN", "ANn")
                .forEach(name ->
                        http.with(Tokens.basic(name, "wrong")).get("/notes").is(401));
        http.with(Tokens.basic("ANN", "wrong")).get("/notes").is(429);
    }

    @Test
    void theOrderIsAlphabeticalInPagesEmbedsAndThroughReferences() {
        serve(PEOPLE);
        http.post(
                        "/people",
                        "[{'id':'1','name':'Zebra'},{'id':'2','name':'apple'},{'id':'3','name':'Äpfel'},{'id':'4','name':'Hábito'},{'id':'5'},{'id':'6','name':'APPLE'}]")
                .is(201);
        assertThat(pagedIds("/people", "name")).containsExactly("5", "3", "2", "6", "4", "1");
        assertThat(pagedIds("/people", "-name")).containsExactly("1", "4", "2", "6", "3", "5");
        http.get("/people", "filter={name: {$gt: 'B', $lte: 'zebra'}}").ids("1 4");
        http = http.with(Tokens.with(ObjectValue.of("sub", "x", "email", "x")));
        IntStream.rangeClosed(1, 6)
                .forEach(i -> http.post("/notes", "{'id':'n" + i + "','reader':'X','author':'" + i + "'}")
                        .is(201));
        assertThat(pagedIds("/notes", "author.name")).containsExactly("n5", "n3", "n2", "n6", "n4", "n1");
        http.get("/notes", "filter={author.name: 'Apple'}").ids("n2 n6");
        http.get("/people", "fields=notes{id}", "filter={name: 'ZEBRA'}").gives("[{'notes':[{'id':'n1'}]}]");
    }

    @Test
    void rulesAndConditionsCompareAsFiltersDo() {
        serve(PEOPLE);
        Client ann = http.with(Tokens.with(ObjectValue.of("sub", "ann", "email", "ann@example.com")));
        Client clerk = http.with(Tokens.as("bob", "clerk"));
        http.post("/people", "{'id':'ann','email':'Ann@example.com'}").is(201);
        ann.post("/notes", "{'id':'a','reader':'Ann@Example.com','secret':'s','amount':'1000.0'}")
                .is(201)
                .has("{'secret':'s'}");
        ann.post("/notes", "{'id':'b','reader':'Änn@Example.com'}").is(403);
        ann.patch("/notes/a", "{'reader':'ANN@example.com','author':'ann'}").is(200);
        assertThat(ann.get("/notes/a/_history").is(200).body().asList()).hasSize(2);
        http.get("/notes").ids("a");
        clerk.post("/notes", "{'id':'b','amount':'99.99'}").is(201);
        clerk.post("/notes", "{'id':'c','amount':'100.00'}").is(403);
        clerk.get("/notes/a").is(404);
        clerk.get("/notes/b").is(200);
        clerk.post("/notes", "{'id':'d','amount':'5','reader':'boss'}").issue("reason", "required");
        ann.patch("/notes/a", "{'amount':'1000.01'}").issue("reason", "required");
    }

    @Test
    void decimalsHaveBoundsAndCompareAsNumbers() {
        serveThings("""
            price: {type: decimal, minimum: -10, exclusiveMaximum: 100000000000000000000.01, multipleOf: "0.01", filterable: true, sortable: true, unique: true}
            lines: {type: array, items: {fields: {sku: {type: string, filterable: true}, price: {type: decimal, filterable: true}}}}
            """);
        http.post("/things", """
            [{'id':'a','price':'10.00','lines':[{'sku':'x','price':'9'},{'sku':'y','price':'11'}]},{'id':'b','price':9.2},{'id':'c','price':'-1.5'},
             {'id':'d','price':'-1.55'},{'id':'e','price':'100000000000000000000.00'},{'id':'f','price':'0'}]""").is(201);
        assertThat(pagedIds("/things", "price")).containsExactly("d", "c", "f", "b", "a", "e");
        http.get("/things", "filter={price: 10}")
                .gives("[{'id':'a','price':'10.00','lines':[{'sku':'x','price':'9'},{'sku':'y','price':'11'}]}]");
        http.get("/things", "filter={lines: {$elemMatch: {sku: 'y', price: {$gt: 10}}}}")
                .ids("a");
        http.get("/things", "filter={lines: {$elemMatch: {sku: 'x', price: {$gt: 10}}}}")
                .ids("");
        http.get("/things", "filter={lines: {$elemMatch: {price: {$gt: 10, $regex: '1'}}}}")
                .issue("filter", "regular expression");
        http.post("/things", "{'id':'g','price':'9.20'}").is(409);
        http.post("/things", "{'id':'g','price':'-10.01'}").issue("price", "must be at least -10");
        http.post("/things", "{'id':'g','price':'100000000000000000000.01'}")
                .issue("price", "must be less than 100000000000000000000.01");
        http.post("/things", "{'id':'g','price':'0.001'}").issue("price", "not a multiple of 0.01");
    }

    @Test
    void theHistoryComparesInTheSameWay() {
        serve(
                "resources: {things: {history: true, fields: {id: string, price: {type: decimal, filterable: true, sortable: true}}}}");
        Stream.of("10", "9", "9.50").forEach(price -> http.put("/things/a", "{'price':'" + price + "'}"));
        Response first = http.get(
                        "/things/a/_history",
                        "filter={item.price: {$gt: 9}}",
                        "sort=item.price",
                        "fields=item",
                        "limit=1")
                .gives("[{'item':{'id':'a','price':'9.50'}}]");
        http.get(first.next()).gives("[{'item':{'id':'a','price':'10'}}]");
    }

    @Test
    void uniqueItemsIgnoreCaseToo() {
        serveThings(
                "tags: {type: array, uniqueItems: true, filterable: true, items: {type: string, ignoreCase: true}}");
        http.post("/things", "{'id':'a','tags':['Java','JAVA']}").is(422);
        http.post("/things", "{'id':'a','tags':['Java','Go']}").is(201);
        http.get("/things", "filter={tags: 'java'}").ids("a");
    }

    @Test
    void aFilterOfMiddlewareComparesInTheSameWay() {
        serve(load("resources: {things: {fields: {id: string, team: {type: string, ignoreCase: true}}}}")
                .builder()
                .use(Hooks.beforeFind((context, query) -> query.and(Filter.equal("team", "RED")))));
        http.post("/things", "[{'id':'a','team':'Red'},{'id':'b','team':'blue'}]")
                .is(201);
        http.get("/things").ids("a");
    }
}
