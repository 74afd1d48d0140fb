package dev.lamina.app.definition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonSchemaTest extends Served {
    private static final String BY_FILE = "resources: {things: {schema: {$ref: schemas/thing.json}}}";

    private void write(String name, String json) throws IOException {
        Files.createDirectories(folder.resolve("schemas"));
        Files.writeString(folder.resolve("schemas").resolve(name), json.replace('\'', '"'));
    }

    private ObjectValue properties(Client client) {
        return client.get("/things/_schema")
                .is(200)
                .body()
                .asObject()
                .get("properties")
                .asObject();
    }

    @Test
    void aSchemaTellsNothingOfWhatTheCallerCannotSee() {
        serve(Tokens.AUTH + """
                resources:
                  things:
                    access: [{who: anyone}]
                    fields:
                      id: string
                      pin: {type: string, hidden: true, default: the-default-pin}
                      safe: {hidden: true, fields: {code: {type: string, default: the-default-code}}}
                      salary: {type: integer, readRoles: [admin]}
                      rank: {type: integer, writeRoles: [admin]}
                """);
        assertThat(properties(http).members())
                .containsOnlyKeys("id", "pin", "safe", "rank", "_etag")
                .containsEntry("pin", Response.json("{'type':'string','writeOnly':true}"));
        assertThat(properties(http).get("rank").asObject().has("readOnly")).isTrue();
        assertThat(properties(http.with(Tokens.as("root", "admin"))).get("salary"))
                .isEqualTo(Response.json("{'type':'integer','format':'int64'}"));
        assertThat(http.get("/things/_schema")
                                .has("Cache-Control", "private, no-cache")
                                .text()
                        + http.get("/openapi.json").text())
                .doesNotContain("the-default", "salary");
    }

    @Test
    void schemasCanBeKeptFromStrangers() {
        serve(
                Tokens.AUTH
                        + "server: {publicSchemas: false}\nresources: {things: {access: [{who: anyone}], fields: {id: string}}}");
        String introspection = "{'query':'{__schema{types{name}}}'}";
        http.get("/things/_schema").fails(401, "unauthenticated");
        assertThat(http.get("/").is(200).text()
                        + http.get("/openapi.json").is(200).text()
                        + http.post("/graphql", introspection).text())
                .doesNotContainIgnoringCase("things");
        Client ann = http.with(Tokens.as("ann"));
        assertThat(List.of(
                        ann.get("/").text(),
                        ann.get("/things/_schema").text(),
                        ann.get("/openapi.json").text(),
                        ann.post("/graphql", introspection).text()))
                .allSatisfy(text -> assertThat(text).containsIgnoringCase("things"));
    }

    @Test
    void anItemMayBeCalledSchema() {
        serveThings("");
        http.get(http.post("/things", "{'id':'_schema'}").header("Location")).gives("{'id':'_schema'}");
        http.get("/things/_schema?draft=7").issue("draft", "not 2020-12 or 4");
    }

    @Test
    void aPatternThatOthersWouldMisreadIsGivenOnlyAsOurs() {
        serveThings("a: {type: string, pattern: '(?i)^ab'}");
        assertThat(properties(http).get("a"))
                .isEqualTo(Response.json("{'type':'string','x-lamina':{'type':'string','pattern':'(?i)^ab'}}"));
    }

    @Test
    void aFileWithReferencesIsEnforced() throws IOException {
        write("thing.json", """
                {'$schema':'http://json-schema.org/draft-04/schema#','required':['id','home'],'additionalProperties':false,
                 'properties':{'id':{'type':'integer'},'home':{'$ref':'common%20parts.json#/definitions/address'},
                   'age':{'type':'integer','minimum':0,'exclusiveMinimum':true,'x-lamina':{'sortable':true}},
                   'pin':{'type':'string','writeOnly':true,'description':'${NOT_A_VARIABLE}'}}}""");
        write(
                "common parts.json",
                "{'definitions':{'zip':{'type':'string','pattern':'^[0-9]+$'},'address':{'type':'object','properties':{'zip':{'$ref':'#/definitions/zip'}}}}}");
        serve(BY_FILE);
        http.post("/things", "{'id':1,'home':{'zip':'007','door':2},'age':3,'pin':'x'}")
                .gives("{'id':1,'home':{'zip':'007','door':2},'age':3}");
        http.post("/things", "{'id':2,'home':{'zip':'x'},'age':0,'other':1}")
                .issues(
                        "{'home.zip':['does not match ^[0-9]+$'],'age':['must be greater than 0'],'other':['invalid field']}");
        http.get("/things?sort=-age").ids("1");
    }

    @Test
    void aDefinitionAddsToAFileThatItCannotChange() throws IOException {
        write("thing.json", "{'type':'object','properties':{'name':{'type':'string','maxLength':3}}}");
        serve(
                "resources: {things: {schema: {allOf: [{$ref: schemas/thing.json}, {fields: {id: id, name: {type: any, filterable: true}}}]}}}");
        http.post("/things", "{'name':'long'}").issue("name", "longer than 3");
        String id = http.post("/things", "{'name':'Ann'}").field("id");
        http.get("/things", "filter={name:'Ann'}").ids(id);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'not':{}}                                 | cannot enforce the keyword "not"
            {'patternProperties':{}}                   | cannot enforce the keyword "patternProperties"
            {'maxLenght':3}                            | did you mean "maxLength"
            {'format':'duration'}                      | cannot enforce the format "duration"
            {'type':'integer','format':'uint8'}        | cannot enforce the format "uint8"
            {'type':'array','items':[{}]}              | "items" with a schema for each position
            {'oneOf':[{'minimum':1},{'maximum':5}]}    | can enforce "oneOf" only
            {'enum':[[1]]}                             | with an array or an object
            {'pattern':'(?=a)'}                        | not an RE2 expression
            {'$ref':'#'}                               | refers back to itself
            {'$ref':'#/$defs/none'}                    | there is nothing at "/$defs/none"
            {'$ref':'https://schemas.invalid/a.json'}  | nothing is fetched
            {'$ref':'none.json'}                       | none.json: no such file
            {'x-lamina':{'filterble':true}}            | did you mean "filterable"
            {'nullable':true,'allOf':[{}]}             | "nullable" needs a "type"
            {'type':'text'}                            | unknown type "text"
            3                                          | expected a schema
            """)
    void whatCannotBeEnforcedIsNamedWithItsPlace(String schema, String words) throws IOException {
        write("thing.json", "{'type':'object','properties':{'id':{'type':'string'},\n'a':" + schema + "}}");
        assertThatThrownBy(() -> load(BY_FILE))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining("thing.json:2:")
                .hasMessageContaining(words);
    }

    @Test
    void referencesThatMultiplyAreRefused() throws IOException {
        String doubling = IntStream.range(0, 40)
                .mapToObj(i ->
                        "'d%d':{'type':'object','properties':{'a':{'$ref':'#/$defs/d%d'},'b':{'$ref':'#/$defs/d%d'}}}"
                                .formatted(i, i + 1, i + 1))
                .collect(Collectors.joining(","));
        write("thing.json", "{'$ref':'#/$defs/d0','$defs':{" + doubling + ",'d40':{}}}");
        assertThatThrownBy(() -> load(BY_FILE)).hasMessageContaining("over 20000 parts");
    }

    @Test
    void aDefaultThatHoldsAGuardedFieldIsNotShownAndBlocksNobody() {
        serve(
                Tokens.AUTH
                        + "resources: {things: {access: [{who: anyone}], fields: {id: string, box: {fields: {a: string, b: {type: string, readRoles: [admin]}}, default: {a: x, b: the-default}}}}}");
        assertThat(http.get("/things/_schema").text()
                        + http.get("/openapi.json").text())
                .doesNotContain("the-default");
        http.post("/things", "{'id':'a'}").gives("{'id':'a','box':{'a':'x'}}");
        http.post("/things", "{'id':'b','box':{'b':'mine'}}").issue("box.b", "read-only");
        assertThat(stored("things", "a").toString()).contains("the-default");
    }

    @Test
    void aPatternBesideATimeMeansItsSpelling() throws IOException {
        write(
                "thing.json",
                "{'properties':{'id':{'type':'string'},'at':{'type':'string','format':'date-time','maxLength':20}}}");
        serve(BY_FILE);
        http.post("/things", "{'id':'a','at':'2020-01-01T00:00:00Z'}").is(201);
        http.post("/things", "{'id':'b','at':'2020-01-01T00:00:00+01:00'}").issue("at", "longer than 20");
    }
}
