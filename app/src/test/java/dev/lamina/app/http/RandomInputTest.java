package dev.lamina.app.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.testkit.RandomValues;
import dev.lamina.testkit.StandInLimitation;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Whatever text a client sends, it gets an answer or a 4xx; and a 4xx changes nothing. */
class RandomInputTest extends OnEachStore {
    private static final String DEFINITION = """
            resources:
              things:
                modes: all
                fields:
                  id: {type: string, filterable: true, sortable: true}
                  s: {type: string, nullable: true, filterable: true, sortable: true}
                  n: {type: number, multipleOf: 0.5, filterable: true, sortable: true}
                  t: {type: time, filterable: true, sortable: true}
                  ip: {anyOf: [ip, url, {type: array, items: integer}], filterable: true}
                  pin: {type: string, hidden: true, unique: true}
                  ref: {type: reference, to: things, onDelete: unset, filterable: true}
                  parts: {type: array, filterable: true, items: {fields: {n: {type: integer, filterable: true}, at: updated, ref: {type: reference, to: things}}}}
                  labels: {type: dict, values: string, filterable: true}
                  extra: {type: any, filterable: true}
                resources:
                  kids: {parent: ref, fields: {id: id, ref: {type: reference, to: things, onDelete: cascade}, n: {type: integer, filterable: true}}}
            """;
    private static final List<String> FILTERS = List.of(
            "{s: 'a', n: {$gte: 1, $lt: 2.5}}",
                    "{$or: [{t: {$gt: '2024-01-01T00:00:00Z'}}, {ip: {$in: ['::1', null, [1]]}}]}",
            "{parts: {$elemMatch: {n: {$ne: 1}}}, labels.k: {$regex: '(?i)^a[b-c]*$'}}",
                    "{extra.a.b: {$nin: [{'k': [1]}]}, ref: {$exists: true}}");
    private static final List<String> FIELDS = List.of(
            "*,x:s,ref{id,ref{*}}",
            "parts{n,ref{s}},labels{k},extra{a{b}}",
            "kids(filter:'{n: 1}',sort:'-id',limit:2,page=1){id,ref{kids}}");
    private static final List<String> BODIES = List.of(
            "{'s':'b','n':1.5,'t':'2024-01-01T00:00:00Z','ip':'::1','pin':'p'}",
            "{'ref':'a','parts':[{'n':1,'ref':'a'}],'labels':{'k':'v'},'extra':{'a':[null]}}",
            "[{'id':'x','ip':[1]},{'id':'y','ip':'http://a/'}]",
            "[{'op':'add','path':'/parts/-','value':{'n':2}},{'op':'copy','from':'/parts/0','path':'/extra'},{'op':'move','from':'/s','path':'/labels/k'}]");
    private static final List<String> SCRAPS = List.of(
            "{",
            "}",
            "[",
            "]",
            "(",
            ")",
            ",",
            ":",
            ".",
            "'",
            "\\",
            "*",
            "-",
            "/",
            "~",
            " ",
            "$",
            "null",
            "true",
            "1e308",
            "-0",
            "9223372036854775808",
            "0.1",
            "[]",
            "{}",
            "''",
            "\\u0000",
            "\\ud800",
            "\0",
            "😀",
            "id",
            "_etag",
            "pin",
            "extra",
            "parts",
            "ref",
            "kids",
            "t",
            "n",
            "$and",
            "$not",
            "$eq",
            "$gt",
            "$elemMatch",
            "remove",
            "test");

    private final RandomValues generator = new RandomValues(1);

    /** Damages a valid text a little, so that much of what is sent gets past the parser. */
    private String damaged(List<String> texts) {
        List<String> tokens = new ArrayList<>(Pattern.compile("[\\w$]+|.")
                .matcher(generator.pick(texts))
                .results()
                .map(MatchResult::group)
                .toList());
        for (int edits = generator.below(3); edits > 0 && !tokens.isEmpty(); edits--) {
            int at = generator.below(tokens.size());
            switch (generator.below(5)) {
                case 0 -> tokens.remove(at);
                case 1 -> tokens.add(at, generator.pick(SCRAPS));
                default -> tokens.set(at, generator.pick(SCRAPS));
            }
        }
        return String.join("", tokens);
    }

    private String randomDocument() {
        ObjectValue.Builder members = ObjectValue.builder();
        generator
                .some(1, 2, () -> generator.pick(List.of("s", "n", "t", "ip", "ref", "parts", "labels", "extra")))
                .forEach(key -> members.put(key, generator.json(3)));
        return members.build().toString().replace("'", "");
    }

    @BeforeEach
    void fill() {
        serve(DEFINITION);
        http.post(
                        "/things",
                        "[{'id':'a','s':'a','ref':'a','parts':[{'n':1}],'labels':{'k':'ab'},'extra':{'a':[{'b':1}]}},{'id':'b','n':2}]")
                .is(201);
        http.post("/things/a/kids", "{'n':1}").is(201);
    }

    @Test
    void anyParametersGetAnAnswerOrA422() {
        StandInLimitation.EXPRESSIONS.skipIfIn(store.flaws());
        String cursor = http.get("/things?sort=-s,t&limit=1").next().replaceFirst(".*cursor=", "");
        Map<Integer, Integer> statuses = new TreeMap<>();
        for (int i = 0; i < 1_500; i++) {
            Response response = switch (generator.below(7)) {
                case 0, 1 -> http.get("/things", "filter=" + damaged(FILTERS));
                case 2 ->
                    http.get(
                            "/things",
                            "filter={"
                                    + generator.pick(List.of("s", "t", "ip", "parts", "parts.n", "labels", "extra.a"))
                                    + ": {" + generator.pick(List.of("$eq", "$nin", "$lt", "$regex", "$elemMatch"))
                                    + ": "
                                    + generator.json(2) + "}}");
                case 3, 4 -> http.get("/things", "fields=" + damaged(FIELDS));
                case 5 -> http.get("/things", "sort=" + damaged(List.of("-s,t", "n,-id")));
                default -> {
                    char[] letters = cursor.toCharArray();
                    letters[generator.below(letters.length)] = (char) ('A' + generator.below(58));
                    yield http.get("/things", "sort=-s,t", "cursor=" + String.valueOf(letters));
                }
            };
            assertThat(response.status())
                    .as("%s gave %s", response.request(), response.text())
                    .isIn(200, 422);
            statuses.merge(response.status(), 1, Integer::sum);
        }
        assertThat(statuses.values()).hasSize(2).allMatch(count -> count > 300);
    }

    @Test
    void anyBodyGetsAnAnswerOrA4xxThatChangesNothing() {
        int accepted = 0;
        for (int i = 0; i < 600; i++) {
            String before = http.get("/things?limit=1000").tag();
            int method = generator.below(5);
            List<String> fitting =
                    method == 0 ? BODIES.subList(0, 3) : method == 4 ? BODIES.subList(3, 4) : BODIES.subList(0, 2);
            String body = generator.oneIn(3) ? randomDocument() : damaged(generator.oneIn(8) ? BODIES : fitting);
            Response response = switch (method) {
                case 0 -> http.post("/things", body);
                case 1 -> http.put("/things/b", body);
                case 2 -> http.patch("/things/a", body);
                case 3 -> http.merge("/things/a", body);
                default -> http.operate("/things/a", body);
            };
            assertThat(response.status())
                    .as("%s gave %s", response.request(), response.text())
                    .isIn(200, 201, 400, 409, 422);
            assertThat(http.get("/things?limit=1000").tag().equals(before))
                    .as(response.request())
                    .isEqualTo(response.status() >= 400);
            accepted += response.status() < 400 ? 1 : 0;
        }
        assertThat(accepted).isGreaterThan(50);
    }
}
