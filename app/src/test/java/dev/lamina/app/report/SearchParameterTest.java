package dev.lamina.app.report;

import static dev.lamina.call.Options.options;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.support.Served;
import dev.lamina.error.LaminaException;
import org.junit.jupiter.api.Test;

/** Checks that each entry point passes {@code q} on. What a search matches is tested elsewhere. */
class SearchParameterTest extends Served {
    private static final String SHOP = """
        server: {fieldFilters: true}
        resources:
          shelves:
            fields: {id: string, q: {type: string, filterable: true}}
          books:
            modes: all
            aggregates: true
            softDelete: {keep: 30d}
            aliases: {green: {q: green}}
            fields:
              id: string
              q: {type: string, filterable: true}
              shelf: {type: reference, to: shelves, inverse: books}
              title: {type: string, searchable: true}
        """;

    private void shop() {
        serve(SHOP);
        http.post("/shelves", "[{'id':'s','q':'tea'},{'id':'t'}]").is(201);
        http.post("/books", """
            [{'id':'a','shelf':'s','title':'Green tea'},{'id':'b','shelf':'s','title':'Green hills','q':'tea'},
             {'id':'c','title':'Black tea'},{'id':'d','title':'Old tea'},{'id':'e','title':'Old maps'}]""").is(201);
        http.delete("/books/d").is(204);
        http.delete("/books/e").is(204);
    }

    @Test
    void eachKindOfListTakesASearch() {
        shop();

        http.get(http.get("/books", "q=tea", "limit=1", "total=1")
                        .ids("a")
                        .has("X-Total", "2")
                        .next())
                .ids("c");
        http.get("/books/green").ids("a b");
        http.get("/books/green", "q=tea").ids("a");
        http.get("/shelves/s/books", "q=tea").ids("a");
        http.get("/books/_deleted", "q=tea").ids("d");
        http.get("/books/_aggregate", "q=tea").gives("[{'count':2}]");
        http.get("/shelves/s", "fields=books(q:'tea'){id},n:books(count:true,q:'hill')")
                .gives("{'books':[{'id':'a'}],'n':1}");
        http.get("/books", "q=").ids("a b c");
        http.get("/books", "q=tea", "q=green").issue("q", "is given twice");
    }

    @Test
    void withoutASearchableFieldTheParameterKeepsItsMeaning() {
        shop();

        http.get("/shelves", "q=tea").ids("s");
        serve("resources: {shelves: {modes: all, fields: {id: string, q: string}}}");
        http.get("/shelves", "q=tea").ids("s t");
        http.delete("/shelves?q=tea").issue("q", "unknown parameter");
    }

    @Test
    void aClearDeletesOnlyMatchesAndRefusesASearchWithoutWords() {
        shop();

        http.delete("/books?q=").issue("q", "is empty");
        http.delete("/books?q=%21%20").issue("q", "no word");
        assertThatThrownBy(() -> api.resource("books").clear(options().search("")))
                .isInstanceOf(LaminaException.class);
        http.delete("/books?q=tea").is(204).has("X-Total", "2");
        http.get("/books").ids("b");
    }
}
