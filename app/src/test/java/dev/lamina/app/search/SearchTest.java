package dev.lamina.app.search;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Tokens;
import dev.lamina.internal.Lists;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SearchTest extends OnEachStore {
    private static final String NOTES = Tokens.AUTH + """
        resources:
          notes:
            modes: all
            access: [{who: anyone}]
            fields:
              id: string
              rank: {type: integer, filterable: true, sortable: true}
              title: {type: string, searchable: true}
              tags: {type: array, items: {type: string, searchable: true}}
              plain: string
              owner: string
              salary: {type: string, searchable: true, readRoles: [admin]}
              diary: {type: string, searchable: true, readWhere: "{owner: $auth.sub}"}
        """;

    private Response search(String text, String... more) {
        return http.get("/notes", Lists.plus(List.of(more), "q=" + text).toArray(String[]::new));
    }

    @Test
    void eachWordMustBeginAWordWhateverItsCaseAndAccents() {
        serve(NOTES);
        http.post("/notes", """
            [{'id':'a','title':'Crème brûlée, Straße','tags':['Łódź','e-mail'],'plain':'zebra'},
             {'id':'b','title':'ΟΔΌΣ Ёлка İzmir ﬁsh'}, {'id':'c','title':'東京の抹茶とiPhone15','tags':['ภาษาไทย','京都の']}, {'id':'d'}]""").is(201);
        Map<String, String> found = new LinkedHashMap<>();
        Stream.of("CREME", "bru cre", "strass", "lodz mail", "(crè)*", "cre\u0300me")
                .forEach(text -> found.put(text, "a"));
        Stream.of("οδος", "елк", "izm", "FISH").forEach(text -> found.put(text, "b"));
        Stream.of("抹茶", "茶", "の抹茶と", "iphone 東", "と iPhone1", "ไทย", "東京の抹茶と").forEach(text -> found.put(text, "c"));
        Stream.of("reme", "zebra", "creme fish", "東京都", "茶抹", "phone", "creme OR fish")
                .forEach(text -> found.put(text, ""));
        Stream.of("", " % _ .* ").forEach(text -> found.put(text, "a b c d"));
        found.forEach((text, ids) -> search(text).ids(ids));
        search("creme").gives("[{'id':'a','title':'Crème brûlée, Straße','tags':['Łódź','e-mail'],'plain':'zebra'}]");
    }

    @Test
    void itCombinesWithFiltersSortsCursorsTotalsAndWrites() {
        serve(NOTES);
        http.post(
                        "/notes",
                        IntStream.rangeClosed(1, 6)
                                .mapToObj(i -> "{'id':'n" + i + "','rank':" + i + ",'title':'"
                                        + (i == 4 ? "pear" : "apple") + "'}")
                                .collect(Collectors.joining(",", "[", "]")))
                .is(201);
        Response first = search("app", "filter={rank: {$gt: 1}}", "sort=-rank", "limit=2", "total=1")
                .ids("n6 n5")
                .has("X-Total", "4");
        http.get(first.next()).ids("n3 n2");
        http.patch("/notes/n1", "{'title':'peach'}").is(200);
        http.delete(Client.url("/notes", "q=!")).issue("q", "has no word");
        http.delete(Client.url("/notes", "q=pea")).is(204);
        http.get("/notes").ids("n2 n3 n5 n6");
    }

    @Test
    void aFieldIsSearchedOnlyForThoseWhoMayFilterByIt() {
        serve(NOTES);
        Client admin = http.with(Tokens.as("root", "admin"));
        admin.post("/notes", "{'id':'a','title':'open 東京都','salary':'secret 給料日前','owner':'ann','diary':'private'}")
                .is(201);
        Stream.of("secret", "open sec", "給料日", "東京都 料").forEach(text -> {
            search(text).ids("");
            admin.get("/notes", "q=" + text).ids("a");
        });
        http.with(Tokens.as("bob")).get("/notes", "q=private").ids("");
        // No search can name the label that is stored before a guarded word.
        for (char start : "0123456789abcdef".toCharArray()) {
            search(":" + start).ids("");
        }
    }

    @Test
    void whatNoStoreCouldIndexIsRefused() {
        serve(NOTES);
        search("a".repeat(201)).issue("q", "at most 32 words of 200 characters");
        http.post("/notes", "{'id':'long','title':'" + "é".repeat(5_000) + "'}").is(201);
        search("e".repeat(200)).ids("long");
        String words =
                IntStream.range(0, 5_100).mapToObj(i -> i + "x".repeat(199)).collect(Collectors.joining(" "));
        http.post("/notes", "{'id':'many','title':'" + words + "'}").issue("title", "at most 1000000 bytes");
    }
}
