package dev.lamina.app.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.call.Difference;
import dev.lamina.call.Migration;
import dev.lamina.error.StartException;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class MigrationTest extends Migrating {
    @Test
    void aStartTellsOfEachDifferenceUntilAMigrationResolvesIt() {
        serveThings("name: string\nyear: string\nold: string\nsize: {type: integer, maximum: 5}");
        http.put("/things/a", "{'name':'Ann','year':'1999','old':'x','size':1}").is(201);
        serveThings("""
            title: {type: string, was: name, filterable: true}
            year: {type: integer, filterable: true}
            size: {type: number, maximum: 9, nullable: true}
            archived: {type: boolean, default: false, filterable: true}
            added: string""");
        List<String> all = List.of(
                "The field \"title\" of things may still be stored as \"name\"",
                "The field \"year\" of things has another type or stricter rules, which stored values may not meet",
                "The field \"archived\" of things has a default or is required, and stored items may lack it",
                "The field \"old\" of things is no longer declared, so its stored values are not served. If it was renamed, give the new field \"was\". Otherwise they can be erased");
        assertThat(told()).isEqualTo(all);
        String tag = http.get("/things/a").tag();
        assertThat(migrate(Migration.DEFAULT.dryRun().drop())).contains("things: 1 item checked, 1 would be changed.");
        restart();
        assertThat(told()).isEqualTo(all);
        http.get("/things/a").has("ETag", tag);

        assertThat(migrate()).contains("things: 1 item checked, 1 changed.");
        http.get("/things", "filter={title:'Ann',year:1999,archived:false}")
                .gives("[{'id':'a','title':'Ann','year':1999,'size':1,'archived':false}]");
        assertThat(stored("things", "a").members()).containsKey("old").doesNotContainKey("name");
        assertThat(migrate()).contains("things: 1 item checked, 0 changed.");
        restart();
        assertThat(told()).containsExactly(all.getLast());

        migrate(Migration.DEFAULT.drop());
        restart();
        assertThat(told()).isEmpty();
        assertThat(stored("things", "a").has("old")).isFalse();
    }

    @Test
    void aResourceWithoutItemsHasNoDifferences() {
        serveThings("name: string");
        serveThings("title: {type: integer, was: name, fill: 1}");
        assertThat(told()).isEmpty();
        http.put("/things/a", "{}").is(201);
        migrate();
        http.get("/things/a").gives("{'id':'a'}");
    }

    @Test
    void oneValueThatDoesNotFitStopsEverything() {
        serveThings("year: string\nat: string\nkind: string\ntags: {type: array, items: string}");
        http.post("/things", """
            [{'id':'a','year':'1999'},{'id':'b','year':'007'},{'id':'c','year':'9007199254740993.5'},
             {'id':'d','at':'2020-01-01T00:00:00.0001Z'},{'id':'e','kind':'z'},{'id':'f','tags':['x','y']}]""").is(201);
        serveThings("year: number\nat: time\nkind: {type: string, enum: [x]}\ntags: string");
        assertThatThrownBy(this::migrate)
                .isInstanceOf(StartException.class)
                .message()
                .satisfies(message -> assertThat(message.lines())
                        .containsExactly(
                                "5 items cannot be converted, so nothing was changed. Correct them, or give the field a \"replace\", a \"fill\" or a \"default\".",
                                "things \"b\": year: starts with a zero or a plus, which a number would lose",
                                "things \"c\": year: has more digits than a number keeps",
                                "things \"d\": at: has digits finer than a millisecond, which a time would lose",
                                "things \"e\": kind: not one of [\"x\"]",
                                "things \"f\": tags: not a string"));
        http.get("/things/a").has("{'year':'1999'}");
    }

    @Test
    void valuesThatWouldCollideOrReferToNothingAreFoundFirst() {
        serveThings("code: string\nboss: string");
        http.post("/things", "[{'id':'a','code':'x','boss':'b'},{'id':'b','code':'y'},{'id':'c','boss':'gone'}]")
                .is(201);
        serveThings("code: {type: string, unique: true, replace: {y: x}}\nboss: {type: reference, to: things}");
        assertThatThrownBy(this::migrate)
                .hasMessageStartingWith("2 items")
                .hasMessageContainingAll(
                        "things \"b\": code: must be unique", "things \"c\": boss: refers to no item of things");
    }

    @Test
    void aMigrationAddsTheIndexesOfItsDefinition() {
        serveThings("code: string");
        http.put("/things/c", "{'code':'dup'}").is(201);
        String yaml =
                "resources: {things: {fields: {id: string, code: {type: string, unique: true, replace: {dup: y}}}}}";
        migrate(yaml, Migration.DEFAULT);
        http.put("/things/d", "{'code':'y'}").is(409);
    }

    @Test
    void aFillHappensOnce() {
        serveThings("");
        http.put("/things/a", "{}").is(201);
        serveThings("rank: {type: integer, fill: 3}");
        migrate();
        http.put("/things/b", "{}").is(201);
        restart();
        migrate();
        http.get("/things").gives("[{'id':'a','rank':3},{'id':'b'}]");
    }

    @Test
    void changesApplyAtAnyDepth() {
        serveThings("""
            lines: {type: array, items: {fields: {n: string}}}
            prices: {type: dict, values: {fields: {eur: string}}}
            home: {fields: {town: string}}
            either: string
            pin: string""");
        http.put(
                        "/things/a",
                        "{'lines':[{'n':'1'},{}],'prices':{'x':{'eur':'1.50'}},'home':{'town':'Rome'},'either':'7','pin':'secret'}")
                .is(201);
        serveThings("""
            lines: {type: array, items: {fields: {count: {type: integer, was: n, default: 0}}}}
            prices: {type: dict, values: {fields: {euro: {type: number, was: [e, eur]}}}}
            homes: {type: array, was: home, items: {fields: {city: {type: string, was: town}}}}
            either: {anyOf: [integer, string]}
            pin: {type: password, cost: 4}""");
        migrate();
        http.get("/things/a")
                .gives(
                        "{'id':'a','lines':[{'count':1},{'count':0}],'prices':{'x':{'euro':1.5}},'homes':[{'city':'Rome'}],'either':'7'}");
        assertThat(stored("things", "a").get("pin").asString()).startsWith("$2");
        assertThat(migrate()).contains("things: 1 item checked, 0 changed.");
    }

    @Test
    void aWriteIsNotRefusedForTheOldValueOfAnotherField() {
        serveThings("""
            note: string
            tags: string
            home: string
            kind: {type: string, nullable: true}
            long: string
            list: {type: array, items: string}
            name: string""");
        http.put(
                        "/things/a",
                        "{'tags':'x','home':'Rome','kind':null,'long':'" + "x".repeat(2100)
                                + "','list':['a','a'],'name':'Ann'}")
                .is(201);
        serveThings("""
            note: string
            tags: {type: array, items: string}
            home: {fields: {city: string}}
            kind: {anyOf: [integer, boolean]}
            long: {type: string, filterable: true}
            list: {type: array, items: string, uniqueItems: true}
            needed: {type: string, required: true}
            depends: {type: string, requiredIf: {id: a}}
            title: {type: string, was: name, default: none}""");
        http.patch("/things/a", "{'note':'1'}").is(200);
        http.merge("/things/a", "{'note':'2'}").is(200);
        http.operate("/things/a", "[{'op':'replace','path':'/note','value':'3'}]")
                .has("{'note':'3','tags':'x','home':'Rome','list':['a','a']}");
        assertThat(stored("things", "a").members()).containsKey("name").doesNotContainKey("title");
        http.patch("/things/a", "{'tags':'y'}").issues("{'tags':['not an array']}");
        http.put("/things/a", "{}").issue("needed", "required");
    }

    @Test
    void anItemThatFitsNoAlternativeCanStillBeWritten() {
        String yaml =
                "resources: {things: {schema: {anyOf: [{fields: {id: string, note: string, year: %s}}, {fields: {id: string, other: string}}]}}}";
        serve(yaml.formatted("string"));
        http.put("/things/a", "{'year':'1999'}").is(201);
        serve(yaml.formatted("integer"));
        http.patch("/things/a", "{'note':'x'}").gives("{'id':'a','note':'x','year':'1999'}");
        http.patch("/things/a", "{'year':'2000'}").is(422);
        http.patch("/things/a", "{'other':'x'}").is(422);
    }

    @Test
    void aWriteUnderTheNewNameIsNotOverwritten() {
        serveThings("name: string");
        http.post("/things", "[{'id':'a','name':'old'},{'id':'b','name':'old'},{'id':'c','name':'old'}]")
                .is(201);
        serveThings("title: {type: string, was: name}");
        http.merge("/things/c", "{'title':null}").issue("title", "until the stored items have been migrated");
        http.patch("/things/a", "{'title':'new'}").is(200);
        http.patch("/things/b", "{'title':'new'}").is(200);
        http.merge("/things/b", "{'title':null}").is(200);
        migrate();
        http.get("/things").gives("[{'id':'a','title':'new'},{'id':'b'},{'id':'c','title':'old'}]");
    }

    @Test
    void anItemThatIsWrittenDuringTheMigrationIsReadAgain() {
        serveThings("name: string\nnote: string");
        http.put("/things/a", "{'name':'Ann'}").is(201);
        String yaml =
                "resources: {things: {history: true, fields: {id: string, title: {type: string, was: name}, note: string}}}";
        serve(yaml);
        AtomicBoolean hasWritten = new AtomicBoolean();
        // The migration asks for the time after it has read an item, and before it writes it.
        InstantSource interrupting = () -> {
            if (!hasWritten.getAndSet(true)) {
                http.patch("/things/a", "{'note':'meanwhile'}").is(200);
            }
            return Instant.now();
        };
        load(yaml)
                .builder()
                .storage(storage())
                .clock(interrupting.withZone(ZoneOffset.UTC))
                .migrate(Migration.DEFAULT);
        http.get("/things/a").gives("{'id':'a','title':'Ann','note':'meanwhile'}");
        http.get("/things/a/_history", "fields=item{title}")
                .gives("[{'item':{'title':'Ann'}},{'item':{'title':'Ann'}}]");
    }

    @Test
    void aVersionThatDoesNotFitIsKeptAndStopsNothing() {
        String yaml = "resources: {things: {history: true, fields: {id: string, year: %s}}}";
        serve(yaml.formatted("string"));
        http.put("/things/a", "{'year':'unknown'}").is(201);
        http.put("/things/a", "{'year':'1999'}").is(200);
        serve(yaml.formatted("integer"));
        assertThat(migrate())
                .contains(
                        "things: in 1 version in the history, a value does not fit the definition and stays as it is.");
        http.get("/things/a/_history", "fields=item{year}")
                .gives("[{'item':{'year':'unknown'}},{'item':{'year':1999}}]");
    }

    @Test
    void aRenamedResourceKeepsAllThatBelongsToIt() {
        String yaml = """
            resources:
              %s:
                %s
                history: true
                softDelete: true
                blob: true
                fields: {id: %s, text: string}
                resources:
                  lines: {parent: of, fields: {id: string, of: {type: reference, to: %1$s, onDelete: cascade}}}
            """;
        serve(yaml.formatted("notes", "", "string"));
        http.post("/notes", "[{'id':'1','text':'one'},{'id':'2'},{'id':'3'}]").is(201);
        http.put("/notes/1/blob", "bytes", "Content-Type: text/plain").is(201);
        http.put("/notes/1/lines/x", "{}").is(201);
        http.delete("/notes/2").is(204);

        serve(yaml.formatted("pages", "", "integer"));
        assertThat(told()).anyMatch(text -> text.startsWith("The resource notes is no longer declared"));
        serve(yaml.formatted("pages", "was: notes", "integer"));
        assertThat(told()).contains("Items of pages are still stored as notes, and are not served");
        http.put("/pages/3", "{}").is(201);
        assertThatThrownBy(this::migrate).hasMessageContaining("notes \"3\": id: another item of pages has it");
        serve(yaml.formatted("pages", "was: notes", "integer").replace("softDelete: true", "softDelete: {}"));
        http.delete("/pages/3").is(204);
        http.post("/pages/3/_purge", "").is(204);

        assertThat(migrate(Migration.DEFAULT.drop()))
                .anyMatch(line -> line.startsWith("pages: 3 items checked, 0 changed, 3 moved here"));
        http.get("/pages").ids("1 3");
        assertThat(http.get("/pages/1/blob").is(200).text()).isEqualTo("bytes");
        http.get("/pages/1/lines").gives("[{'id':'x','of':1}]");
        http.patch("/pages/1", "{'text':'two'}").is(200);
        http.get("/pages/1/_history", "fields=version,item{id}")
                .gives("[{'version':1,'item':{'id':1}},{'version':2,'item':{'id':1}},{'version':3,'item':{'id':1}}]");
        http.post("/pages/2/_restore", "").gives("{'id':2}");
        restart();
        assertThat(told()).isEmpty();
    }

    @Test
    void anIdIsNotConvertedInPlace() {
        serveThings("");
        http.put("/things/1", "{}").is(201);
        assertThatThrownBy(() -> migrate("resources: {things: {fields: {id: integer}}}", Migration.DEFAULT))
                .hasMessageContaining("give the resource a new name");
    }

    @Test
    void onlyADropRemovesAnIndex() {
        serveThings("code: {type: string, unique: true}");
        http.put("/things/a", "{'code':'x'}").is(201);
        serveThings("code: string");
        assertThat(differences).singleElement().extracting(Difference::remedy).isEqualTo(Difference.Remedy.DROP);
        migrate();
        http.put("/things/b", "{'code':'x'}").is(409);
        migrate(Migration.DEFAULT.drop());
        http.put("/things/b", "{'code':'x'}").is(201);
    }

    @Test
    void aRuleDoesNotMatchAnItemWhoseFieldHasNotMovedYet() {
        String yaml = """
        resources:
          things:
            access: [{who: anyone, modes: create}, {who: anyone, where: {%1$s: {$ne: private}}}]
            fields: {id: string, %1$s: {type: string%2$s}}
          notes:
            access: [{who: anyone, modes: create}, {who: anyone, where: {thing.%1$s: {$ne: private}}}]
            fields: {id: string, thing: {type: reference, to: things}}
        """;
        serve(yaml.formatted("state", ""));
        for (String id : List.of("private", "public")) {
            api.resource("things").as(Caller.SYSTEM).create(ObjectValue.of("id", id, "state", id));
            api.resource("notes").as(Caller.SYSTEM).create(ObjectValue.of("id", id, "thing", id));
        }
        serve(yaml.formatted("audience", ", was: state"));
        assertThat(told()).anyMatch(text -> text.startsWith("The access rules of things"));
        http.get("/things").ids("");
        http.get("/notes").ids("");
        migrate();
        http.get("/things").ids("public");
        http.get("/notes").ids("public");
    }

    @Test
    void aPartOfARenamedObjectCannotBeWrittenBeforeItHasMoved() {
        serveThings("addr: {fields: {zip: string, city: string}}");
        http.put("/things/a", "{'addr':{'zip':'1','city':'Rome'}}").is(201);
        serveThings("address: {was: addr, fields: {zip: string, city: string}}");
        http.merge("/things/a", "{'address':{'zip':'2'}}").issue("address", "migrated");
        migrate();
        http.merge("/things/a", "{'address':{'zip':'2'}}").has("{'address':{'zip':'2','city':'Rome'}}");
    }

    @Test
    void stricterKeysAndConditionsAreToldAndChecked() {
        serveThings("map: dict\nprice: string\ncode: string\nat: string\nwhy: string");
        http.put("/things/a", "{'map':{'long':1,'x':2},'price':'007.50','code':'12E3','at':'2016-12-31T23:59:60Z'}")
                .is(201);
        serveThings(
                "map: {type: dict, keys: {maxLength: 1}, maxProperties: 1}\nprice: decimal\ncode: integer\nat: time\nwhy: {type: string, requiredIf: {id: a}}");
        assertThat(told()).hasSize(5);
        assertThatThrownBy(this::migrate)
                .hasMessageContainingAll(
                        "map.long: invalid key",
                        "map: has more than 1 properties",
                        "price: starts with a zero",
                        "code: not an integer",
                        "at: is a leap second",
                        "why: required");
    }
}
