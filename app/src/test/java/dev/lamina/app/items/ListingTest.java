package dev.lamina.app.items;

import dev.lamina.app.support.OnEachStore;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ListingTest extends OnEachStore {
    @BeforeEach
    void fill() {
        serve("""
                resources:
                  things:
                    defaultLimit: 3
                    maxLimit: 10
                    aliases:
                      big: {filter: '{n: {$gte: 2}}', sort: -n, fields: 'id', skip: 1, limit: 2}
                    fields:
                      id: {type: string, sortable: true}
                      n: {type: integer, maximum: 9, filterable: true, sortable: true}
                      t: {type: time, filterable: true, sortable: true}
                      ip: {type: ip, filterable: true}
                      long: {type: string, sortable: true, index: false}
                      tags: {type: array, items: string, filterable: true}
                      size: {fields: {w: {type: integer, filterable: true}, h: integer}}
                      extra: {type: any, filterable: true}
                  counted: {total: always, fields: {id: id}}
                  uncounted: {total: denied, fields: {id: id}}
                """);
        http.post("/things", """
                [{'id':'a','n':1,'t':'2024-01-01T00:00:00Z','ip':'::1'},{'id':'b','n':2},{'id':'c','n':2},
                 {'id':'d','n':3},{'id':'e'},{'id':'f','n':4}]""").is(201);
    }

    @Test
    void operandsAreNormalisedButNotBounded() {
        http.get("/things", "filter={t: '2024-01-01T02:00:00+02:00'}", "filter={ip: '0::0:1'}")
                .ids("a");
        http.get("/things", "filter={n: {$gt: 3, $lt: 1000}}").ids("f");
    }

    @Test
    void eachWrongParameterIsNamedWithItsPosition() {
        http.get("/things", "filter={n: 1, nn: 2}", "sort=n,tags,-zz", "fields=id,size{d}", "limit=11", "page=0")
                .fails(422, "invalid_parameters")
                .issues("""
                {'filter':['position 8: nn: unknown field; did you mean \\'n\\'?'],
                 'sort':['position 3: tags: not sortable; a sort takes visible fields that are declared sortable','position 8: zz: unknown field'],
                 'fields':['position 9: d: unknown field; did you mean \\'w\\'?'],
                 'limit':['over the limit of 10 (maxLimit)'],'page':['must be at least 1']}""");
        Map.of(
                        "{n: 1.5}", "position 5: n: not an integer",
                        "{tags: 5}", "tags: not a string",
                        "{size.h: 1}", "size.h: not filterable",
                        "{size: {w: 1}}", "size: not filterable",
                        "{n: {$gt: null}}", "$gt takes a number",
                        "{n: {$regex: 'a'}}", "needs a string field",
                        "{tags: {$regex: '(?=a)'}}", "position 17: tags: not a usable regular expression",
                        "{n: {$elemMatch: {$eq: 1}}}", "needs an array field",
                        "{tags: '\\u0000'}", "contains U+0000",
                        "{extra.a.a.a.a.a.a.a.a.a: 1}", "more than 8 fields")
                .forEach((filter, issue) ->
                        http.get("/things", "filter=" + filter).issue("filter", issue));
        http.get("/things", "filter={$or:[" + "{tags:null},".repeat(500) + "{tags:null}]}")
                .issue("filter", "more than 500 fields");
        http.get("/things?limit=x&skip=1&skip=2&total=yes")
                .issues("{'limit':['not an integer'],'skip':['is given twice'],'total':['not 0 or 1']}");
        http.get("/things?page=9223372036854775807").issue("page", "past 64 bits");
    }

    @Test
    void windowsAndTotals() {
        http.get("/things?unknown=1&filter=").ids("a b c").lacks("X-Total").lacks("X-Offset");
        http.get("/things?skip=1&page=2&limit=2&total=1")
                .ids("d e")
                .has("X-Offset", "3")
                .has("X-Total", "6");
        http.get("/things?skip=4&total=1").ids("e f").has("X-Total", "6").lacks("Link");
        http.get("/things?skip=40&total=1").ids("").has("X-Total", "6");
        http.get("/things?limit=0&total=1").ids("").has("X-Total", "6").lacks("Link");
        http.get("/counted").has("X-Total", "0");
        http.get("/uncounted?total=1").issue("total", "turned off");
    }

    @Test
    void aCursorKeepsItsPlaceWhileItemsComeAndGo() {
        String next = http.get("/things", "sort=-n", "skip=1", "limit=2", "total=1", "fields=id")
                .ids("d b")
                .next();
        http.post("/things", "{'id':'g','n':9}").is(201);
        http.delete("/things/b").is(204);

        next = http.get(next)
                .gives("[{'id':'c'},{'id':'a'}]")
                .has("X-Total", "6")
                .next();
        http.get(next).ids("e").has("X-Total", "6").lacks("Link");
        http.get(next.replace("-n", "n")).issue("cursor", "another sort");
        http.get(next.substring(0, next.length() - 4)).issue("cursor", "not a cursor");
    }

    @Test
    void aCursorStaysShortOverLongValues() {
        Stream.of("a", "b", "c")
                .forEach(id -> http.patch("/things/" + id, "{'long':'" + id.repeat(20_000) + "'}")
                        .is(200));

        String next = http.get("/things?sort=-long&limit=2").ids("c b").next();
        next = http.get(next).ids("a d").next();
        http.get(next).ids("e f");
    }

    @Test
    void anAliasIsAStoredQueryThatCallersNarrow() {
        String next = http.get("/things/big").gives("[{'id':'d'},{'id':'b'}]").next();
        http.get(next).gives("[{'id':'c'}]");
        http.get("/things/big", "filter={n: {$lt: 4}}", "sort=id", "skip=0", "limit=9", "fields=n")
                .gives("[{'n':2},{'n':2},{'n':3}]");
        http.delete("/things/big").is(405).has("Allow", "GET, HEAD, OPTIONS");
    }
}
