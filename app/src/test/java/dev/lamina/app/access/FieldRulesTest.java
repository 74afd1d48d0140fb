package dev.lamina.app.access;

import static org.assertj.core.api.Assertions.assertThat;

import at.favre.lib.crypto.bcrypt.BCrypt;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.value.Value;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Required, default, read-only, hidden and guarded fields, at any depth and through each kind of write. */
class FieldRulesTest extends OnEachStore {
    private static final String PARTS = """
            parts:
              type: array
              items: {fields: {name: string, qty: {type: integer, default: 1}, cost: {type: integer, hidden: true}}}
            """;

    private void assertStored(String field, String wanted) {
        assertThat(stored("things", "a").get(field)).isEqualTo(Response.json(wanted));
    }

    @Test
    void rulesHoldInsideArraysAndDicts() {
        serveThings("""
                rooms:
                  type: dict
                  values:
                    type: array
                    items:
                      fields:
                        name: {type: string, required: true}
                        seats: {type: integer, default: 2}
                        rank: {type: integer, readOnly: true, default: 0}
                        pin: {type: string, hidden: true}
                """);
        http.put("/things/a", "{'rooms':{'x':[{'rank':0,'shoe':1}]}}")
                .issues(
                        "{'rooms.x.0.name':['required'],'rooms.x.0.rank':['read-only'],'rooms.x.0.shoe':['invalid field']}");
        String shown = http.put("/things/a", "{'rooms':{'x':[{'name':'n','pin':'7'}]}}")
                .gives("{'id':'a','rooms':{'x':[{'name':'n','seats':2,'rank':0}]}}")
                .text();

        http.put("/things/a", shown).is(200);
        http.operate("/things/a", "[{'op':'move','from':'/rooms/x','path':'/rooms/y'}]")
                .is(200);
        http.operate("/things/a", "[{'op':'remove','path':'/rooms/y/0/rank'}]")
                .issues("{'rooms.y.0.rank':['read-only']}");
        assertStored("rooms", "{'y':[{'name':'n','seats':2,'rank':0,'pin':'7'}]}");
    }

    @Test
    void hiddenFieldsFollowTheirElementThroughAPut() {
        serveThings(PARTS);
        http.put("/things/a", "{'parts':[{'name':'a','cost':1},{'name':'b','cost':2},{'name':'c','cost':3}]}")
                .is(201);

        http.put("/things/a", "{'parts':[{'name':'c','qty':1},{'name':'a','qty':1},{'name':'b','qty':5}]}")
                .is(200);

        assertStored(
                "parts", "[{'name':'c','qty':1,'cost':3},{'name':'a','qty':1,'cost':1},{'name':'b','qty':5,'cost':2}]");

        // Which of three this one was, nobody can tell.
        http.put("/things/a", "{'parts':[{'name':'other'}]}").is(200);
        assertStored("parts", "[{'name':'other','qty':1}]");
    }

    @Test
    void hiddenFieldsFollowTheirElementThroughAJsonPatch() {
        serveThings(PARTS);
        http.put("/things/a", "{'parts':[{'name':'a','cost':1},{'name':'b','cost':2}]}")
                .is(201);

        http.operate("/things/a", """
                [{'op':'remove','path':'/parts/0'},{'op':'replace','path':'/parts/0/qty','value':7},
                 {'op':'copy','from':'/parts/0','path':'/parts/0'}]""").is(200);

        assertStored("parts", "[{'name':'b','qty':7},{'name':'b','qty':7,'cost':2}]");
    }

    @Test
    void elementsWithIdsPairByThem() {
        serveThings(
                "lines: {type: array, items: {fields: {id: id, text: string, note: {type: string, hidden: true}}}}");
        List<Value> lines = http.put("/things/a", "{'lines':[{'note':'one'},{'note':'two'}]}")
                .body()
                .asObject()
                .get("lines")
                .asList();

        http.put(
                        "/things/a",
                        "{'lines':[{'text':'fresh'},"
                                + lines.getFirst().asObject().with("text", "edited") + "]}")
                .is(200);

        List<Value> after = stored("things", "a").get("lines").asList();
        assertThat(after.get(0).asObject().members())
                .containsOnlyKeys("id", "text")
                .doesNotContainValue(lines.get(1).asObject().get("id"));
        assertThat(after.get(1))
                .isEqualTo(lines.getFirst().asObject().with("text", "edited").with("note", "one"));
    }

    @Test
    void aHiddenFieldCanBeSetAndRemovedButNeverProbed() {
        serveThings("""
                s: string
                extra: any
                box: {filterable: true, fields: {label: string, code: {type: string, hidden: true}}}
                pin: {type: string, hidden: true}
                stamp: {type: integer, hidden: true, readOnly: true, default: 5}
                """);
        http.put("/things/a", "{'pin':'1','box':{'label':'l','code':'c'}}").gives("{'id':'a','box':{'label':'l'}}");

        for (String operation : List.of(
                "'op':'test','path':'/pin','value':'1'",
                "'op':'copy','from':'/pin','path':'/s'",
                "'op':'move','from':'/box/code','path':'/s'")) {
            http.operate("/things/a", "[{" + operation + "}]")
                    .fails(422, "invalid_patch")
                    .issue("0", "is hidden");
        }
        http.operate(
                        "/things/a",
                        "[{'op':'test','path':'/box','value':{'label':'l'}},{'op':'copy','from':'/box','path':'/extra'}]")
                .has("{'extra':{'label':'l'}}");
        http.patch("/things/a", "{'stamp':5}").issues("{'stamp':['read-only']}");
        http.get("/things", "filter={box: {label: 'l', code: 'c'}}").issue("filter", "holds hidden fields");
        http.get("/things", "filter={box.code: 'c'}").issue("filter", "not filterable");
        http.get("/things", "fields=box{code}").issue("fields", "hidden");
        http.patch("/things/a", "{'box':{'label':'m'}}").is(200);
        assertStored("box", "{'label':'m','code':'c'}");

        http.merge("/things/a", "{'pin':null}").is(200);
        assertThat(stored("things", "a").has("pin")).isFalse();
        http.operate("/things/a", "[{'op':'remove','path':'/pin'},{'op':'replace','path':'/pin','value':'2'}]")
                .is(200);
        assertStored("pin", "'2'");
    }

    @Test
    void aPresetIsQueryableOnlyWhereItCanBe() {
        serveThings("seen: {type: created, hidden: true}\nlines: {type: array, items: {fields: {at: created}}}");
        http.put("/things/a", "{'lines':[{}]}").is(201);

        http.get("/things", "filter={lines.at: {$ne: null}}").ids("a");
        http.get("/things", "sort=lines.at,seen")
                .issue("sort", "lines.at: not sortable")
                .issue("sort", "seen: not sortable");
        http.get("/things", "filter={seen: null}").issue("filter", "not filterable");
    }

    @Test
    void aReadOnlyFieldMayBeSentOnlyAsItIs() {
        serveThings("made: created\nchanged: updated\nn: integer");
        Response made = http.put("/things/a", "{}").is(201);
        String elsewhere = Instant.parse(made.field("made"))
                .atOffset(ZoneOffset.ofHours(2))
                .format(DateTimeFormatter.ISO_OFFSET_DATE_TIME);

        http.patch("/things/a", "{'made':'" + elsewhere + "','_etag':'ignored'}")
                .has("{'made':'" + made.field("made") + "'}");
        http.patch("/things/a", "{'made':'2001-01-01T00:00:00Z'}").issues("{'made':['read-only']}");
        http.merge("/things/a", "{'made':null,'id':null}").issues("{'id':['read-only'],'made':['read-only']}");
        http.operate("/things/a", "[{'op':'move','from':'/made','path':'/n'}]")
                .issues("{'made':['read-only'],'n':['not an integer']}");
        http.put("/things/a", http.get("/things").body().asList().getFirst().toString())
                .is(200);
        http.put("/things/b", "{'id':'c'}").issues("{'id':['must be \\'b\\'']}");
    }

    @Test
    void aPasswordIsHashedOnlyWhenOneIsSent() {
        serveThings("n: integer\npassword: {type: password, cost: 4, required: true}");
        String longest = "é".repeat(36);
        http.put("/things/a", "{'password':'" + longest + "'}").gives("{'id':'a'}");
        String hash = stored("things", "a").get("password").asString();

        http.put("/things/a", "{'n':1}").is(200);
        http.patch("/things/a", "{'n':2}").is(200);

        assertThat(stored("things", "a").get("password").asString())
                .isEqualTo(hash)
                .startsWith("$2a$04$");
        assertThat(BCrypt.verifyer().verify(longest.toCharArray(), hash).verified)
                .isTrue();
        http.merge("/things/a", "{'password':null}").issues("{'password':['required']}");
        http.patch("/things/a", "{'password':'" + hash + "'}").is(200);
        assertThat(stored("things", "a").get("password").asString()).isNotEqualTo(hash);
    }

    @Test
    void guardsLookAtTheResultingDocument() {
        serveThings("""
                state: {type: string, default: draft}
                text: {type: string, dependency: '{state: "draft"}'}
                meta: {fields: {by: {type: string, requiredIf: {state: {$ne: draft}}}}}
                """);
        http.put("/things/a", "{'text':'one','meta':{}}").is(201);
        http.patch("/things/a", "{'state':'final'}").issues("{'meta.by':['required']}");
        http.patch("/things/a", "{'state':'final','meta':{'by':'me'},'text':'one'}")
                .is(200);

        http.patch("/things/a", "{'text':'two'}").issue("text", "can change only when");
        http.merge("/things/a", "{'text':null}").issue("text", "can change only when");
        http.patch("/things/a", "{'state':'draft','text':'two'}").is(200);
    }

    @Test
    void aRootMayBeAlternativesOverSharedFields() {
        serve("""
                resources:
                  things:
                    schema:
                      allOf:
                        - fields: {id: string, name: {type: string, sortable: true}}
                        - anyOf:
                            - fields: {kind: {type: string, enum: [cat], filterable: true}, lives: {type: integer, default: 9, filterable: true}}
                            - fields: {kind: {type: string, enum: [dog]}, chip: {type: string, hidden: true}, tricks: integer}
                """);
        http.put("/things/a", "{'name':'A','kind':'dog','chip':'42'}").gives("{'id':'a','name':'A','kind':'dog'}");
        http.put("/things/b", "{'name':'B','kind':'cat'}").has("{'lives':9}");
        http.patch("/things/a", "{'tricks':'many'}").issues("{'tricks':['not an integer']}");
        http.put("/things/c", "{'kind':'cow'}").issue("kind", "cat").issue("kind", "dog");
        http.patch("/things/b", "{'tricks':1}").is(422);
        http.get("/things", "filter={$or: [{lives: 9}, {kind: 'dog'}]}", "sort=-name")
                .ids("b a");

        http.put("/things/a", "{'name':'A'}").is(200);
        assertStored("chip", "'42'");
        http.put("/things/a", "{'kind':'cat'}").is(200);
        assertThat(stored("things", "a").members()).containsOnlyKeys("id", "kind", "lives");
    }

    @Test
    void aFieldThatTheDefinitionDropsIsNeitherServedNorErased() {
        String first = "s: string\nat: time\nbox: {fields: {a: integer, b: integer}}";
        serveThings(first);
        http.put("/things/a", "{'s':'too long by now','at':'2024-01-01T00:00:00Z','box':{'a':1,'b':2}}")
                .is(201);

        serveThings(
                "s: {type: string, maxLength: 3}\nbox: {fields: {a: integer}}\nadded: {type: integer, filterable: true}");
        http.get("/things", "filter={added: null}").gives("[{'id':'a','s':'too long by now','box':{'a':1}}]");
        http.patch("/things/a", "{'added':1}").is(200);
        http.put("/things/a", "{'box':{'a':3}}").gives("{'id':'a','box':{'a':3}}");

        serveThings(first);
        http.get("/things/a").gives("{'id':'a','at':'2024-01-01T00:00:00.000Z','box':{'a':3,'b':2}}");
    }

    @Test
    void everyStoreGivesTheSameBytes() {
        serveThings("z: number\nextra: any\na: {anyOf: [time, string]}");
        http.put(
                        "/things/a",
                        "{'a':'2024-01-01T02:00:00+02:00','extra':{'bb':1e18,'😀':-0.0,'\\uffff':1e21,'c':0.10},'z':1.0}")
                .is(201);

        assertThat(http.get("/things/a").text().replace('"', '\''))
                .isEqualTo(
                        "{'id':'a','z':1,'extra':{'bb':1000000000000000000,'c':0.1,'\uffff':1e+21,'😀':0},'a':'2024-01-01T00:00:00.000Z'}");
    }

    @Test
    void anElementWithAnotherIdInheritsNothing() {
        serveThings("keys: {type: array, items: {fields: {id: string, pin: {type: string, hidden: true}}}}");
        http.put("/things/a", "{'keys':[{'id':'1','pin':'p'},{'id':'2','pin':'q'}]}")
                .is(201);

        http.operate(
                        "/things/a",
                        "[{'op':'replace','path':'/keys/0','value':{'id':'9'}},{'op':'replace','path':'/keys/1','value':{'id':'2'}}]")
                .is(200);

        assertStored("keys", "[{'id':'9'},{'id':'2','pin':'q'}]");
    }

    @Test
    void aMergePatchMergesIntoWhatIsHidden() {
        serveThings(
                "vault: {hidden: true, fields: {k: string, l: {type: string, required: true}, m: string, more: any, named: dict}}");
        http.put("/things/a", "{'vault':{'k':'1','l':'2','m':'3','more':{'a':{'b':1,'c':2}},'named':{'x':1}}}")
                .is(201);

        http.merge("/things/a", "{'vault':{'k':'new','m':null,'more':{'a':{'b':null}},'named':{'y':2}}}")
                .gives("{'id':'a'}");

        assertStored("vault", "{'k':'new','l':'2','more':{'a':{'c':2}},'named':{'x':1,'y':2}}");
    }

    @Test
    void takingAnObjectAwayIsNoWayRoundItsGuards() {
        String fields = """
    locked: boolean
    meta:
      nullable: true
      fields: {at: created, strikes: {type: integer, default: 0, readOnly: false}, note: {type: string, dependency: '{locked: false}'}}
    """;
        serveThings(fields);
        http.post("/things", "[{'id':'a','meta':{'strikes':2}},{'id':'b','locked':false,'meta':{'note':'n'}}]")
                .is(201);
        serveThings(fields.replace("readOnly: false", "readOnly: true"));

        http.merge("/things/a", "{'meta':null}").issues("{'meta.strikes':['read-only']}");
        http.put("/things/a", "{'meta':null}").issues("{'meta.strikes':['read-only']}");
        http.put("/things/b", "{'locked':true}").issue("meta.note", "can change only when");
        http.put("/things/b", "{'locked':false}").gives("{'id':'b','locked':false}");
    }

    @Test
    void aCountTellsNothingOfHiddenFields() {
        serveThings("box: {maxProperties: 1, fields: {a: string, h: {type: string, hidden: true}}}");
        http.put("/things/a", "{'box':{'h':'set'}}").is(201);

        http.patch("/things/a", "{'box':{'a':'x'}}").is(200);
    }
}
