package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.middleware.Hooks;
import dev.lamina.model.Filter;
import dev.lamina.testkit.StandInLimitation;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RelationQueriesTest extends OnEachStore {
    private static final String BLOG = Tokens.AUTH + """
        server: {fieldFilters: true}
        resources:
          people:
            access: [{who: anyone}]
            cacheControl: public, max-age=60
            history: true
            fields:
              id: {type: string, filterable: true}
              city: {type: string, filterable: true, sortable: true}
              note: string
          tags: {access: [{who: anyone}], fields: {id: string}}
          articles:
            modes: all
            access:
              - {who: anyone, modes: [read, list], where: '{draft: false}'}
              - {who: authenticated, where: '{author: $auth.sub}'}
            aliases: {mine: {filter: '{"author.id": $auth.sub}'}, team: {filter: {author.city: $auth.city}}}
            fields:
              id: {type: string, sortable: true}
              draft: {type: boolean, default: false}
              author: {type: reference, to: people, inverse: articles}
              reviewer: {type: reference, to: people, inverse: reviews, readRoles: [editor]}
              tags: {type: array, items: {type: reference, to: tags, inverse: articles}}
        """;

    private boolean records;

    @Override
    public boolean records() {
        return records;
    }

    private void serveBlog(String more) {
        serve(BLOG + more);
        http.post("/people", "[{'id':'ann','city':'Oslo'},{'id':'bob','city':'Bern'}]")
                .is(201);
        http.post("/tags", "[{'id':'x'},{'id':'y'}]").is(201);
        http.with(Tokens.as("ann", "editor"))
                .post(
                        "/articles",
                        "[{'id':'a','author':'ann','tags':['x','y'],'reviewer':'bob'},{'id':'b','author':'ann','tags':['y']}]")
                .is(201);
        http.with(Tokens.as("bob"))
                .post("/articles", "[{'id':'c','author':'bob','tags':['y']},{'id':'d','author':'bob','draft':true}]")
                .is(201);
    }

    @Test
    void anInverseHasARouteThatOnlyLists() {
        serveBlog("");

        String next = http.get("/people/ann/articles", "sort=-id", "limit=1", "total=1")
                .ids("b")
                .has("X-Total", "2")
                .next();
        http.get(next).ids("a");
        http.get("/people/bob/articles").ids("c");
        http.get("/people/nobody/articles").is(404);
        http.post("/people/ann/articles", "{}").is(405).has("Allow", "GET, HEAD, OPTIONS");
        assertThat(http.send("GET", "/tags/x/articles", "", "Accept: text/csv").text())
                .startsWith("id,draft,author");
        assertThat(http.get("/openapi.json")
                        .body()
                        .asObject()
                        .get("paths")
                        .asObject()
                        .members())
                .containsKey("/people/{id}/articles")
                .doesNotContainKey("/people/{id}/reviews");
    }

    @Test
    void anInverseIsEmbeddedWithOneQueryAlsoFromAnArray() {
        records = true;
        serveBlog("");
        calls.clear();

        http.get("/people", "fields=articles(limit:1){id}")
                .gives("[{'articles':[{'id':'a'}]},{'articles':[{'id':'c'}]}]");
        http.get("/tags", "fields=articles(skip:1){id}")
                .gives("[{'articles':[]},{'articles':[{'id':'b'},{'id':'c'}]}]");

        assertThat(calls).containsExactly("find people", "find articles", "find tags", "find articles");
    }

    @Test
    void theInverseOfAReferenceThatTheCallerCannotSeeDoesNotExistForThem() {
        serveBlog("");

        http.get("/people/bob/reviews").is(404);
        http.get("/people", "fields=reviews").issue("fields", "unknown field");
        http.get("/people", "filter={reviews: {$exists: true}}").issue("filter", "not filterable");
        http.get("/articles", "filter={reviewer.city: \"Bern\"}", "sort=reviewer.city")
                .issue("filter", "not filterable")
                .issue("sort", "not sortable");
        http.with(Tokens.as("eve", "editor")).get("/people/bob/reviews").ids("a");
    }

    @Test
    void aWrongPathIsNamedWithItsPosition() {
        serveBlog("");

        Map.of(
                        "{id: {$exists: true}, articles.author.cty: 1}",
                        "position 23: articles.author.cty: unknown field; did you mean \"city\"?",
                        "{article.id: 1}",
                        "did you mean \"articles\"?",
                        "{articles.author.note: null}",
                        "position 2: articles.author.note: not filterable",
                        "{articles.author.city: {$ne: 5}}",
                        "position 30: articles.author.city: not a string",
                        "{articles: \"a\"}",
                        "is a relation",
                        "{articles.author.articles.author.articles.author.city: null}",
                        "limits.embedDepth",
                        "{$or: [" + "{articles: null},".repeat(32) + "{articles: null}]}",
                        "more than 32 relations")
                .forEach((filter, issue) ->
                        http.get("/people", "filter=" + filter).issue("filter", issue));
        http.get("/people", "sort=city,articles.id").issue("sort", "position 6: articles.id: leads to many items");
        http.get("/articles", "sort=author.note").issue("sort", "not sortable");
    }

    @Test
    void aCursorContinuesAfterARelatedValueOfEachKind() {
        serve("""
      resources:
        keys:
          fields: {id: string, x: {type: number, sortable: true}, n: {type: integer, sortable: true}, on: {type: boolean, sortable: true}, at: {type: time, sortable: true}}
        things: {fields: {id: string, key: {type: reference, to: keys}}}
      """);
        http.post("/keys", """
      [{'id':'low','x':0.1,'n':9007199254740992,'on':false,'at':'2024-01-01T00:00:00.001Z'},
       {'id':'high','x':1e300,'n':9007199254740993,'on':true,'at':'2024-01-01T00:00:00.002Z'}]""").is(201);
        http.post(
                        "/things",
                        "[{'id':'a','key':'high'},{'id':'b','key':'low'},{'id':'c'},{'id':'d','key':'low'},{'id':'e','key':'high'}]")
                .is(201);

        for (String field : List.of("x", "n", "on", "at")) {
            String next = http.get("/things", "sort=key." + field, "limit=2")
                    .gives("[{'id':'c'},{'id':'b','key':'low'}]")
                    .next();
            http.get(http.get(next).ids("d a").next()).ids("e");
        }
    }

    @Test
    void aFieldParameterMayGoThroughARelation() {
        serveBlog("");

        http.get("/articles?author.city=Bern").ids("c");
        http.get("/people?articles.author.city=Oslo").ids("ann");
    }

    @Test
    void anAliasMayNameAClaim() {
        serveBlog("");
        Client bob = http.with(Tokens.as("bob"));

        bob.get("/articles/mine").ids("c d");
        bob.post("/graphql", "{'query':'{articlesMine {id}}'}")
                .gives("{'data':{'articlesMine':[{'id':'c'},{'id':'d'}]}}");
        http.get("/articles/mine").is(401);
        bob.get("/articles/team").is(403).says("needs the claim");
        http.with(Tokens.with(ObjectValue.of("sub", "eve", "city", "Oslo")))
                .get("/articles/team")
                .ids("a b");
    }

    @Test
    void anAnswerThatDependsOnWhatTheCallerSeesElsewhereIsPrivate() {
        serveBlog("");

        http.get("/people", "filter={city: \"Oslo\"}", "sort=city").has("Cache-Control", "public, max-age=60");
        http.get("/people", "filter={articles: {$exists: true}}").has("Cache-Control", "private, max-age=60");
        http.get("/people?articles.author.city=Oslo").has("Cache-Control", "private, max-age=60");
        http.get("/people/ann/_history", "filter={item.city: \"Oslo\"}").has("Cache-Control", "private, no-cache");
        http.get("/people/ann/articles").has("Cache-Control", "private, no-cache");
    }

    @Test
    void middlewareOfTheRelatedResourceIsNotBypassed() {
        serveBlog("");
        serve(load(BLOG)
                .builder()
                .use(next -> !next.layout().name().equals("people")
                        ? next
                        : Hooks.beforeFind((context, query) -> query.and(Filter.equal("city", "Bern")))
                                .wrap(next)));

        http.get("/articles", "filter={author.city: {$exists: true}}", "total=1")
                .ids("c")
                .has("X-Total", "1");
        http.get("/articles", "sort=-author.city").ids("c a b");
    }

    @Test
    void betweenTwoStoresTooManyRelatedItemsAreRefusedAndNeverCutOff() {
        serve("""
      server: {limits: {relatedIds: 2}}
      resources:
        people: {storage: 'memory:', fields: {id: string, n: {type: integer, filterable: true, sortable: true}}}
        notes: {modes: all, fields: {id: string, by: {type: reference, to: people}}}
      """);
        http.post("/people", "[{'id':'a','n':1},{'id':'b','n':2},{'id':'c','n':3}]")
                .is(201);
        http.post("/notes", "[{'id':'x','by':'a'},{'id':'y','by':'b'},{'id':'z','by':'c'}]")
                .is(201);

        http.get("/notes", "filter={by.n: {$lt: 3}}", "sort=-by.n").ids("y x");
        http.get("/notes", "filter={by.n: {$lt: 4}}").issue("filter", "limits.relatedIds");
        http.get("/notes", "sort=by.n").issue("sort", "limits.relatedIds");
        http.delete(Client.url("/notes", "filter={by.n: {$lt: 4}}")).issue("filter", "limits.relatedIds");
        http.get("/notes").ids("x y z");
    }

    @Test
    void manyItemsAreTestedInSeveralBatchesAndAFullWindowDoesNotStarveAnother() {
        records = true;
        serve("""
      server: {limits: {relatedIds: 2}}
      resources:
        tags: {fields: {id: integer, n: {type: integer, filterable: true, sortable: true}}}
        notes: {fields: {id: integer, main: {type: reference, to: tags}, tags: {type: array, items: {type: reference, to: tags, inverse: notes}}}}
      """);
        int notes = store == Store.MEMORY ? 5_200 : 450;
        http.post(
                        "/tags",
                        IntStream.range(0, 5)
                                .mapToObj(i -> "{'id':%d,'n':%d}".formatted(i, -i))
                                .toList()
                                .toString())
                .is(201);
        http.post(
                        "/notes",
                        IntStream.range(0, notes)
                                .mapToObj(i ->
                                        "{'id':%d,'main':%d,'tags':[%d]}".formatted(i, i % 5, i == notes - 1 ? 1 : 0))
                                .toList()
                                .toString())
                .is(201);

        http.get("/notes", "filter={main.n: {$lt: -1}}", "skip=250", "limit=2", "total=1")
                .ids("418 419")
                .has("X-Total", Integer.toString(notes / 5 * 3));
        http.get("/notes", "sort=main.n", "skip=89", "limit=1").ids("449");
        http.get("/tags", "fields=notes(limit:1){id}", "limit=2")
                .gives("[{'notes':[{'id':0}]},{'notes':[{'id':%d}]}]".formatted(notes - 1));
    }

    @Test
    void aReferenceMayHoldAUniqueFieldOfItsTarget() {
        StandInLimitation.PARTIAL_INDEXES.skipIfIn(store.flaws());
        serve("""
      resources:
        countries: {fields: {id: integer, code: {type: string, unique: true}, name: {type: string, filterable: true, sortable: true}}}
        cities: {fields: {id: string, country: {type: reference, to: countries, field: code, onDelete: ignore, inverse: cities}}}
      """);
        http.post(
                        "/countries",
                        "[{'id':1,'code':'no','name':'Norway'},{'id':2,'code':'ch','name':'Switzerland'},{'id':3}]")
                .is(201);
        http.post("/cities", "[{'id':'bern','country':'ch'},{'id':'oslo','country':'no'}]")
                .is(201);

        http.post("/cities", "{'id':'rome','country':'it'}").issue("country", "not found in countries");
        http.get("/cities", "sort=country.name", "fields=country{id}")
                .gives("[{'country':{'id':1}},{'country':{'id':2}}]");
        http.get("/cities", "filter={country.name: \"Norway\"}").ids("oslo");
        http.get("/countries", "fields=cities{id}")
                .gives("[{'cities':[{'id':'oslo'}]},{'cities':[{'id':'bern'}]},{'cities':[]}]");
        http.get("/countries/2/cities").ids("bern");
    }
}
